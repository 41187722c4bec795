import t from 'tap';
import { csvLine, csvTable } from '../../../orchestrator/report/csv.js';

t.test('cells are quoted as RFC 4180 says, and null is empty', async (t) => {
  t.equal(
    csvLine(['a,b', 'say "x"', 'two\nlines', null, 0, -1.5, true]),
    '"a,b","say ""x""","two\nlines",,0,-1.5,true',
  );
  t.equal(csvTable([{ name: 'Zürich', cost: null }]), 'name,cost\nZürich,\n');
});

t.test('text never becomes a formula', async (t) => {
  t.equal(csvLine(['=1+1', '+1', '-x', '@SUM(A1)', ' =1', 'a=1']), "'=1+1,'+1,'-x,'@SUM(A1),' =1,a=1");
});
