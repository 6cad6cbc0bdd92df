import { followTheme } from './theme/theme';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import App from './App.vue';
import { FONT_FAMILY } from './console/guest-terminal';
import { useLibrary } from './library/store';
import { keepEarlyKeys } from './machine/waiting-keys';
import { notify, notifyOfError } from './shell/notices';
import { application, onEvent } from './shell/requests';
import { loadView } from './shell/view';
import { signStyleElements } from './theme/style-nonce';

keepEarlyKeys();
signStyleElements();
followTheme();

const app = createApp(App).use(createPinia());
app.config.errorHandler = (error) => {
  console.error(error);
  notifyOfError(error);
};
window.addEventListener('unhandledrejection', ({ reason }) => notifyOfError(reason));
onEvent('notice', notify);

// The terminal measures its font once, so the font must be there first.
await Promise.all([loadView(), document.fonts.load(`1em ${FONT_FAMILY}`)]);
await useLibrary().load();
app.mount('#app');
await application.ready();
