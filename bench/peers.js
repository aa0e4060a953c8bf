import assert from 'node:assert';
import { MikroORM, EntitySchema as MikroSchema } from '@mikro-orm/core';
import { LibSqlDriver } from '@mikro-orm/libsql';
import { produce } from 'immer';
import { DataSource, EntitySchema } from 'typeorm';
import { inTurns, printRatio } from './measure.js';
import { byHand, delivered, patches, project, taskEdits } from './workload.js';

const SIZE = 100;
const summary = (tasks) => Array.from(tasks, ({ id, title, hours }) => [id, title, hours]);

async function mikroOrm() {
  const [id, text, hours] = [
    { type: 'string', primary: true },
    { type: 'string' },
    { type: 'number', nullable: true },
  ];
  const entities = [
    new MikroSchema({
      name: 'Project',
      properties: { id, name: text, tasks: { kind: '1:m', entity: 'Task', mappedBy: 'project' } },
    }),
    new MikroSchema({
      name: 'Task',
      properties: { id, title: text, hours, project: { kind: 'm:1', entity: 'Project', nullable: true } },
    }),
  ];
  const orm = await MikroORM.init({ entities, driver: LibSqlDriver, dbName: ':memory:' });
  const em = orm.em.fork();
  return { em, entity: em.create('Project', project(SIZE), { managed: true }), close: () => orm.close() };
}

async function typeOrm() {
  const [id, text] = [{ type: 'text', primary: true }, { type: 'text' }];
  const entities = [
    new EntitySchema({
      name: 'Project',
      columns: { id, name: text },
      relations: { tasks: { type: 'one-to-many', target: 'Task', inverseSide: 'project' } },
    }),
    new EntitySchema({
      name: 'Task',
      columns: { id, title: text, hours: { type: 'integer', nullable: true } },
      relations: { project: { type: 'many-to-one', target: 'Project' } },
    }),
  ];
  return new DataSource({ type: 'sqljs', entities }).initialize();
}

/** Libraries that people use for this job, none of which checks what we check. */
export async function benchPeers() {
  const inputs = [0, 1].map((turn) => delivered(taskEdits(SIZE, turn), 'variables'));
  const [mikro, source] = [await mikroOrm(), await typeOrm()];
  const entities = {
    ours: project(SIZE),
    copy: project(SIZE),
    immer: project(SIZE),
    typeOrm: project(SIZE),
    mikro: mikro.entity,
  };
  const { apply, applyToCopy } = patches.ProjectPatch;

  const times = await inTurns(
    {
      ours: (call) => apply(entities.ours, inputs[call & 1]),
      copy(call) {
        entities.copy = applyToCopy(entities.copy, inputs[call & 1]);
      },
      immer(call) {
        entities.immer = produce(entities.immer, (draft) => byHand(draft, inputs[call & 1]));
      },
      // Given the list, `assign` would replace the collection, so it gets the 10 children one by one.
      'MikroORM `assign`'(call) {
        for (const task of inputs[call & 1].tasks)
          mikro.em.assign(mikro.em.getReference('Task', task.id), task);
      },
      'TypeORM `merge`': (call) => source.manager.merge('Project', entities.typeOrm, inputs[call & 1]),
    },
    { calls: 100, rounds: 15 },
  );
  for (const { tasks } of Object.values(entities))
    assert.deepEqual(summary(tasks), summary(entities.ours.tasks));
  printRatio('`applyToCopy`, 10 of 100 children', 'immer', { ...times, ours: times.copy });
  for (const peer of ['MikroORM `assign`', 'TypeORM `merge`'])
    printRatio('`apply`, 10 of 100 children', peer, times);
  await Promise.all([mikro.close(), source.destroy()]);
}
