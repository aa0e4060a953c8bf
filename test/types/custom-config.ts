import { type OrderEntity, same } from './entities.js';
import { type GqlLinePatchChecked, type Gqlorder_patch, patches } from './generated.js';

declare const order: OrderEntity;
declare const input: Gqlorder_patch;

const checked = patches.order_patch.check(input);
same<typeof checked.status, 'OPEN' | 'CLOSED' | undefined>(true);
same<typeof checked.note, string | undefined>(true);
same<typeof checked.lines, readonly GqlLinePatchChecked[] | undefined>(true);
// @ts-expect-error It is immutable.
checked.title = 'x';

// A readonly list in the input fits a mutable property, as it is copied.
patches.order_patch.apply(order, input);
const created = patches.order_patch.create(checked);
same<typeof created, OrderEntity>(true);
