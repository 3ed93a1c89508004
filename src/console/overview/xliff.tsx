import { Download, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { XliffImportReport } from '../../shared/replies/translation.ts';
import { api, download, request } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { languageName } from '../lib/locales.ts';
import { useAction } from '../lib/use-action.ts';
import { count, number } from '../lib/wording.ts';
import { Button, FileButton } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';

const REFUSALS_SHOWN = 10;

export function XliffCard({ locales }: { locales: string[] }): VNode {
  const workspace = useWorkspace();
  const address = `${workspace.branchPath}/i18n/xliff`;
  const [isExporting, setExporting] = useState(false);
  const [reports, setReports] = useState<(XliffImportReport & { file: string })[]>([]);
  const action = useAction();
  const schema = {
    required: ['locale'],
    properties: {
      locale: { title: 'Language', oneOf: locales.map((locale) => ({ const: locale, title: languageName(locale) })) },
      type: workspace.typeChoice,
      version: { title: 'XLIFF version', enum: ['1.2', '2.0'] },
    },
  };

  async function exportFile(body: JsonObject): Promise<void> {
    await download(await request('POST', `${address}/export`, { body }), `${body.locale}.xlf`);
  }

  async function importFiles(files: File[]): Promise<void> {
    setReports([]);
    for (const file of files) {
      const report = await api.post<XliffImportReport>(`${address}/import`, file);
      setReports((earlier) => [...earlier, { ...report, file: file.name }]);
    }
  }

  return (
    <Card title="XLIFF" hint="Send content to a translation agency, and take back what they return.">
      <div class="row">
        <Button icon={Download} disabled={locales.length === 0} onClick={() => setExporting(true)}>
          Export
        </Button>
        <FileButton
          icon={Upload}
          accept=".xlf,.xliff,.xml"
          busy={action.isBusy}
          onFiles={(files) => action.run(() => importFiles(files))}
        >
          Import
        </FileButton>
      </div>
      <ErrorNotice error={action.error} />
      {reports.map(({ file, imported, unchanged, refused, assumed }) => (
        <Notice key={file} tone={refused.length > 0 ? 'warn' : 'good'}>
          <strong>{file}:</strong> {count(imported, 'sentence')} imported, {number(unchanged)} unchanged,{' '}
          {number(refused.length)} refused.
          {assumed.map((note) => (
            <p key={note}>{note}</p>
          ))}
          {refused.slice(0, REFUSALS_SHOWN).map(({ line, message }) => (
            <p key={line + message}>
              Line {line}: {message}
            </p>
          ))}
        </Notice>
      ))}
      {isExporting && (
        <FormDialog
          title="Export XLIFF"
          verb="Download"
          schema={schema}
          initial={{ locale: locales[0], version: '1.2' }}
          onSave={exportFile}
          onClose={() => setExporting(false)}
        />
      )}
    </Card>
  );
}
