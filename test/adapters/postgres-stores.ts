/** By ORM, how to open its store on a PostgreSQL URL. Each imports only its own ORM. */
export const postgresStores = {
  async MikroORM(clientUrl) {
    const { PostgreSqlDriver } = await import('@mikro-orm/postgresql');
    const { mikroOrmStore } = await import('./mikro-orm-store.js');
    return mikroOrmStore('postgres', { driver: PostgreSqlDriver, clientUrl });
  },
  async TypeORM(url) {
    const { typeOrmStore } = await import('./typeorm-store.js');
    return typeOrmStore(await import('typeorm'), 'postgres', { type: 'postgres', url });
  },
  async Drizzle(url) {
    const { drivers } = await import('./drizzle/databases.js');
    const { drizzleStore } = await import('./drizzle/store.js');
    return drizzleStore(drivers.postgres(url));
  },
};
