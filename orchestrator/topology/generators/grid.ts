import { flag, integer } from '../../schema/fields/scalars.js';
import { LIMITS } from '../../schema/limits.js';
import {
  checkSize,
  defineGenerator,
  graphOf,
  parallel,
  refusal,
  routerCount,
  times,
  type Pair,
} from '../generator.js';

export const grid = defineGenerator({
  name: 'grid',
  help: 'Rows and columns, numbered row by row. Give "routers", or "rows" and "columns".',
  fields: {
    routers: routerCount(1)
      .optional()
      .help('How many routers. Alone, it gives the squarest grid; the last row may be short.'),
    rows: integer(1, LIMITS.routers).optional().help('How many rows.'),
    columns: integer(1, LIMITS.routers).optional().help('How many columns.'),
    wrap: flag.or(false).help('Joins the ends of each row and column, which makes a torus.'),
    parallel,
  },
  generate({ routers: asked, rows, columns: width, wrap, parallel: copies }) {
    const routers = rows && width ? rows * width : asked;
    if (routers === undefined) throw refusal(null, 'a grid needs "routers", or both "rows" and "columns".');
    if (asked && asked !== routers)
      throw refusal(
        'routers',
        `${rows} rows of ${width} make ${routers} routers, not ${asked}. Leave one of the three out.`,
      );
    checkSize({ routers, links: 0 });
    const columns = width ?? Math.ceil(rows ? routers / rows : Math.sqrt(routers));
    const pairs = times(routers, (index) => {
      const column = index % columns;
      const own: Pair[] = [];
      if (column + 1 < columns && index + 1 < routers) own.push([index, index + 1]);
      else if (wrap && column >= 2) own.push([index - column, index]);
      if (index + columns < routers) own.push([index, index + columns]);
      else if (wrap && index >= 2 * columns) own.push([column, index]);
      return own;
    });
    return graphOf(
      times(routers, (index) => ({ x: index % columns, y: -Math.floor(index / columns) })),
      pairs.flat(),
      copies,
    );
  },
});
