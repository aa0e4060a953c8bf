import { describe } from 'vitest';
import { onEachDatabase } from './drizzle/each-database.js';
import { mappings } from './drizzle/mappings.js';
import { refusals } from './drizzle/refusals.js';
import { shopStore } from './drizzle/shop.js';

onEachDatabase(shopStore, mappings);
describe('refuses', refusals);
