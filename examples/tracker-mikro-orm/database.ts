import { MikroORM } from '@mikro-orm/core';
import { LibSqlDriver } from '@mikro-orm/libsql';
import { PostgreSqlDriver } from '@mikro-orm/postgresql';
import { entities, Label, Project } from './entities.js';

/** PostgreSQL if there is a URL, else an embedded database. Adds the tables and two projects if they are missing. */
export async function openDatabase(
  url: string | undefined,
  logSql?: (line: string) => void,
): Promise<MikroORM> {
  const options = { entities, ...(logSql && { debug: true, logger: logSql }) };
  const orm: MikroORM = url
    ? await MikroORM.init({ ...options, driver: PostgreSqlDriver, clientUrl: url })
    : await MikroORM.init({ ...options, driver: LibSqlDriver, dbName: ':memory:' });
  await orm.schema.updateSchema({ safe: true, dropTables: false });

  const em = orm.em.fork();
  if ((await em.count(Project)) === 0) {
    for (const name of ['urgent', 'design']) em.create(Label, { name });
    const tasks = ['Design', 'Build'].map((title, rank) => ({ title, rank }));
    const milestones = [{ title: 'Beta', tasks }, { title: 'Launch' }];
    const budget = { cents: 0, currency: 'EUR' };
    em.create(Project, { name: 'Website', budget, milestones }, { partial: true });
    em.create(Project, { name: 'Shop', budget }, { partial: true });
    await em.flush();
  }
  return orm;
}
