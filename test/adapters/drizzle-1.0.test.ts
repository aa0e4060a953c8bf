import './drizzle/as-1.0.js';
import { expect, test } from 'vitest';
import { conformance } from './conformance.js';
import { isV2 } from './drizzle/databases.js';
import { onEachDatabase } from './drizzle/each-database.js';
import { drizzleStore } from './drizzle/store.js';

test('runs on the 1.0 line', () => expect(isV2).toBe(true));

onEachDatabase(drizzleStore, conformance);
