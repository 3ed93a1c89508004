import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { useWorkspace } from '../api/workspace.ts';
import { uploadMedia } from './library.ts';

type Upload = {
  /** How many files are not stored yet. */
  waiting: number;
  error: Error | undefined;
  /** Absent for someone who may not upload. */
  start?(files: File[]): Promise<void>;
};

/** Uploads files to the media library. One that is refused does not stop the rest; `onDone` is called if none was. */
export function useUpload(onDone: (nodes: ContentNode[]) => void, type?: string): Upload {
  const workspace = useWorkspace();
  const [waiting, setWaiting] = useState(0);
  const [faults, setFaults] = useState<string[]>([]);

  async function start(files: File[]): Promise<void> {
    setFaults([]);
    setWaiting((count) => count + files.length);
    const nodes: ContentNode[] = [];
    for (const file of files) {
      await uploadMedia(workspace, file, type).then(
        (node) => nodes.push(node),
        (error: Error) => setFaults((all) => [...all, error.message]),
      );
      setWaiting((count) => count - 1);
    }
    if (nodes.length === files.length) onDone(nodes);
  }

  const error = faults.length > 0 ? new Error(faults.join(' ')) : undefined;
  return { waiting, error, start: workspace.can('editor') ? start : undefined };
}
