import './styles/tokens.css';
import './styles/base.css';
import './controls/controls.css';
import { createRoot } from 'react-dom/client';
import { connect } from './host/connection.ts';
import { App } from './shell/App.tsx';

connect();
createRoot(document.getElementById('root')!).render(<App />);
