import { Option } from 'commander';

export const trustOption = (): Option =>
  new Option('--trust', 'let the scenario run the code that it names: its plug-ins, images and configs');
