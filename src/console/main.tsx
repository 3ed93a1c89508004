import '@fontsource-variable/inter/wght.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/messages.css';
import './styles/layout.css';
import './styles/lists.css';
import './styles/content.css';
import './styles/form.css';
import './styles/prose.css';
import './styles/media.css';
import './styles/translate.css';
import './styles/overview.css';
import { QueryClientProvider } from '@tanstack/preact-query';
import { render } from 'preact';
import { queryClient } from './api/queries.ts';
import { App } from './shell/app.tsx';

render(
  <QueryClientProvider client={queryClient}>
    <App />
  </QueryClientProvider>,
  document.body,
);
