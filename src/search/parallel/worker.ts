import { withRoom } from '../columns.js';
import { Expander } from '../expander.js';
import { Layout } from '../layout.js';
import { Memo } from '../memo.js';
import { StateStore } from '../store.js';
import type { Line, News, Order, Reply } from './protocol.js';
import { playRound } from './round.js';

/** A worker's whole life. It has the memoised steps, but not the machine that they came from. */
export function serve(line: Line<Reply, Order>): void {
  line.send('ready');
  const first = line.receive(Infinity) as Order;
  const { shape, layout } = first.news as Required<News>;
  const known = { infos: new Int32Array(0), memo: new Memo() };
  const store = new StateStore(new Layout(layout.bits, layout.words));
  const expander = new Expander(shape, known, store.layout);
  for (let order: Order | undefined = first; order; order = line.receive(Infinity)) {
    const { news, round } = order;
    if (news.layout) expander.useLayout((store.layout = new Layout(news.layout.bits, news.layout.words)));
    if (news.memory) Object.assign(store, news.memory);
    if (news.tables) {
      known.infos = updated(known.infos, news.tables.infos);
      known.memo.entries = updated(known.memo.entries, news.tables.entries);
      known.memo.index = news.tables.index;
    }
    line.send(playRound(store, expander, round));
  }
}

/** In place if it can be, since the hot loops are specialised to these very arrays. */
function updated<Column extends Int32Array>(column: Column, values: Int32Array): Column {
  const roomy = withRoom(column, values.length, 0);
  roomy.set(values);
  return roomy;
}
