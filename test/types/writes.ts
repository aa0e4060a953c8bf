import { same } from './entities.js';
import { type IssueUpdate, type IssueUpdateChecked, patches, type State } from './generated.js';

interface Card {
  id: number;
  title: string;
  rank: number;
  cards: Card[];
}

interface Issue {
  id: number;
  body: string | null;
  state: State;
  words: string[];
  assignee: { id: number } | null;
  labels: { id: number; name: string }[];
  cards: Card[];
}

declare const input: IssueUpdate;
declare const issue: Issue;
declare function withOther<Changed>(): Omit<Issue, keyof Changed> & Changed;
const patch = patches.IssueUpdate;

// Checked drops the nulls that the source refuses. A null adds nothing, so it stays.
same<IssueUpdateChecked['issueId'], string>(true);
same<IssueUpdateChecked['description'], string | null | undefined>(true);
same<IssueUpdateChecked['allWords'], string[] | undefined>(true);
same<IssueUpdateChecked['addedWords'], string[] | null | undefined>(true);
patch.check(input) satisfies IssueUpdate;

// An entity has the source's properties, and holds a connection as the list of its nodes.
patch.apply(issue, input);
// @ts-expect-error The renamed field may write null.
patch.apply(withOther<{ body: string }>(), input);
// @ts-expect-error The list holds other items.
patch.apply(withOther<{ words: number[] }>(), input);
// @ts-expect-error The enum has other values.
patch.apply(withOther<{ state: 'NEW' }>(), input);
// @ts-expect-error The link may be cleared.
patch.apply(withOther<{ assignee: { id: number } }>(), input);
// @ts-expect-error A connection is no list.
patch.apply(withOther<{ labels: { nodes: Issue['labels'] } }>(), input);
// @ts-expect-error The labels lack the property that they are linked by.
patch.apply(withOther<{ labels: { id: number }[] }>(), input);
// @ts-expect-error The cards lack their position.
patch.apply(withOther<{ cards: Omit<Card, 'rank'>[] }>(), input);
// @ts-expect-error A position is a number.
patch.apply(withOther<{ cards: (Omit<Card, 'rank'> & { rank: string })[] }>(), input);

patch.apply(issue, input, { set: { body: 'x' } });
// @ts-expect-error The server, too, writes only what the property holds.
patch.apply(issue, input, { set: { body: 1 } });
