import { describe, expect, test } from 'vitest';
import { patches, trees } from '../typeorm-kitchen.js';

const at = (id, ...children) => ({ id: String(id), ...(children.length > 0 && { children }) });
const gone = (id) => ({ id: String(id), _remove: true });

/** A tree is whole if TypeORM's tree queries agree with the parents' keys. */
export function treeMoves({ manager, make, adapter, load }) {
  describe.each(trees)('moves in a %s tree', (name) => {
    const patch = patches[`${name}Edit`];
    async function plant(parents) {
      for (const parent of parents)
        await manager.save(make(name, { name: 'node', parent: parent && { id: parent } }));
    }

    async function wholeTree() {
      const nodes = await manager.find(name, { order: { id: 'ASC' } });
      const below = (id) => [
        id,
        ...nodes.filter(({ parentId }) => parentId === id).flatMap((node) => below(node.id)),
      ];
      for (const node of name === 'Plain' ? [] : nodes) {
        const found = await manager.getTreeRepository(name).findDescendants(node);
        expect(found.map(({ id }) => id).sort()).toEqual(below(node.id).sort());
      }
      if (name === 'Nested') {
        const bounds = (await manager.query('select nsleft, nsright from nested')).flatMap(Object.values);
        expect(bounds.sort((a, b) => a - b)).toEqual(bounds.map((_, index) => index + 1));
      }
      const show = (parent) =>
        nodes
          .filter(({ parentId }) => parentId === parent)
          .map(({ id }) => `${id}(${show(id)})`.replace('()', ''))
          .join(' ');
      return show(null);
    }

    test.each([
      ['to a later branch', [at(2, gone(4)), at(3, at(4))], '1(2 3(4(5) 6))'],
      ['to an earlier branch', [at(3, gone(6)), at(2, at(4, at(6)))], '1(2(4(5 6)) 3)'],
      ['up to an ancestor', [at(2, at(4, gone(5)), at(5))], '1(2(4 5) 3(6))'],
      ['up to the root', [at(2, gone(4)), at(4)], '1(2 3(6) 4(5))'],
      ['into a new node', [gone(2), { name: 'new', children: [at(2)] }], '1(3(6) 7(2(4(5))))'],
      ['out of a deleted node', [gone(2), at(3, at(4))], '1(3(4(5) 6))'],
      ['out of the child of a deleted node', [gone(2), at(3, at(5))], '1(3(5 6))'],
      ['in exchange for another', [at(2, gone(4), at(6)), at(3, gone(6), at(4))], '1(2(6) 3(4(5)))'],
    ])('a node goes %s', async (_, children, expected) => {
      await plant([null, 1, 1, 2, 4, 3]);
      await patch.update({ id: '1' }, { children }, { adapter });
      expect(await wholeTree()).toBe(expected);
    });

    test('a link takes a node up to an ancestor', async () => {
      await plant([null, 1, 1, 2, 4]);
      await patch.save(await load([], { name, id: 4 }), { parent: '1' }, { adapter });
      expect(await wholeTree()).toBe('1(2 3 4(5))');
    });

    test.skipIf(name === 'Nested')('a root takes along a node whose key ends like its own', async () => {
      await plant([...Array(10).fill(null), 1, 11]);
      await patch.update({ id: 1 }, { parent: '2' }, { adapter });
      expect(await wholeTree()).toBe('2(1(11(12))) 3 4 5 6 7 8 9 10');
      if (name === 'Path')
        expect(await manager.query('select mpath from path where id = 12')).toEqual([
          { mpath: '2.1.11.12.' },
        ]);
    });
  });
}
