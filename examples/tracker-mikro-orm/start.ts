import { startServer } from './server.js';

const { url } = await startServer(Number(process.env.PORT ?? 4000));
console.log(`GraphiQL is at ${url}`);
