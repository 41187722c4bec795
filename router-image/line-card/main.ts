import { LineCards } from './line-cards.js';

new LineCards().run();
