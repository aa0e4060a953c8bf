import { conformance } from './conformance.js';
import { onEachDatabase } from './drizzle/each-database.js';
import { drizzleStore } from './drizzle/store.js';

onEachDatabase(drizzleStore, conformance);
