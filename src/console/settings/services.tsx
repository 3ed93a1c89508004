import { useQuery } from '@tanstack/preact-query';
import { Plug, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { Descriptor, ProviderSummary } from '../../shared/replies/services.ts';
import { api } from '../api/client.ts';
import { invalidate } from '../api/queries.ts';
import { path } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { RowActions } from './row-actions.tsx';
import { ServiceWizard } from './service-wizard.tsx';

async function readServices(): Promise<{ services: Descriptor[]; providers: ProviderSummary[] }> {
  const [services, providers] = await Promise.all([
    api.get<List<Descriptor>>('/descriptors', { limit: -1 }),
    api.get<List<ProviderSummary>>('/providers'),
  ]);
  return { services: services.rows, providers: providers.rows };
}

export function Services(): VNode {
  const query = useQuery({ queryKey: ['/descriptors', 'with providers'], queryFn: readServices });
  const [editing, setEditing] = useState<Descriptor | 'new'>();
  return (
    <Card
      title="Translation services"
      hint="Auto-translate names a service by its key."
      actions={
        <Button kind="primary" icon={Plus} onClick={() => setEditing('new')}>
          Add a service
        </Button>
      }
    >
      <Loaded query={query}>
        {({ services, providers }) => (
          <>
            {services.length === 0 ? (
              <Empty icon={Plug} title="No service yet">
                Add one to start translating. Some need no account.
              </Empty>
            ) : (
              <Table columns={['Key', 'Provider', 'State', '']}>
                {services.map((service) => (
                  <tr key={service._doc}>
                    <td class="lead">
                      {service.key}
                      {service.title && <p class="muted">{service.title}</p>}
                    </td>
                    <td>{providers.find(({ type }) => type === service.type)?.title ?? service.type}</td>
                    <td>
                      {service.configuration.enabled ? (
                        <span class="chip current">On</span>
                      ) : (
                        <span class="chip">Off</span>
                      )}
                    </td>
                    <RowActions
                      name={service.key}
                      onEdit={() => setEditing(service)}
                      onDelete={() =>
                        api.delete(path`/descriptors/${service._doc}`).then(() => invalidate('/descriptors'))
                      }
                    >
                      Translations that use it will fail until a service has this key again.
                    </RowActions>
                  </tr>
                ))}
              </Table>
            )}
            {editing && (
              <ServiceWizard
                service={editing === 'new' ? undefined : editing}
                services={services}
                providers={providers}
                onSave={() => invalidate('/descriptors')}
                onClose={() => setEditing(undefined)}
              />
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
