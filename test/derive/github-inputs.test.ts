import { buildASTSchema, getNamedType, Kind, parse, print } from 'graphql';
import { transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { githubText } from '../support/github.js';

const github = parse(githubText, { noLocation: true });
const before = buildASTSchema(github);

/** By source type: the source field of each input field whose name is another. The rest keep theirs. */
const RENAMED = {
  Issue: { assigneeIds: 'assignees', issueTypeId: 'issueType', labelIds: 'labels', milestoneId: 'milestone' },
  PullRequest: {
    pullRequestId: 'id',
    assigneeIds: 'assignees',
    labelIds: 'labels',
    milestoneId: 'milestone',
  },
  Repository: { repositoryId: 'id', template: 'isTemplate' },
  Discussion: { discussionId: 'id', categoryId: 'category' },
  BranchProtectionRule: { branchProtectionRuleId: 'id' },
};

/** The fields that the resolver keeps, as the type has no field that holds what they say. */
const NO_COUNTERPART = {
  Issue: [
    // Commands, with a rationale or a suggestion beside the value.
    ...['agentAssignment', 'assignees', 'issueFieldUpdates', 'issueType', 'labels', 'stateInput'],
    // The type has cards of classic projects, not the projects; and no status.
    ...['projectIds', 'statusId', 'clientMutationId'],
  ],
  PullRequest: ['projectIds', 'clientMutationId'],
  Repository: ['clientMutationId'],
  Discussion: ['clientMutationId'],
  BranchProtectionRule: [
    // The type has allowances, which are entities of their own that each point at an actor.
    ...['bypassForcePushActorIds', 'bypassPullRequestActorIds', 'pushActorIds', 'reviewDismissalActorIds'],
    'clientMutationId',
  ],
};

const TYPES = Object.keys(RENAMED);
const inputOf = (type) => `Update${type}Input`;
const fieldsOf = (schema, name) => Object.values(schema.getType(name).getFields());
const sourceOf = (type, name) =>
  NO_COUNTERPART[type].includes(name) ? undefined : (RENAMED[type][name] ?? name);

/** GitHub's own input, with our directives added. */
function redeclare(name, args, source) {
  const fields = fieldsOf(before, name).map(({ name, astNode }) =>
    source(name) ? `${print(astNode)} @writes(field: "${source(name)}")` : print(astNode),
  );
  return `${print(before.getType(name).astNode.description)} input ${name} @patch(${args}, pick: []) { ${fields.join('\n')} }`;
}

const CHECKS = ', children: [{ of: "RequiredStatusCheckDescription", mode: REPLACE }]';
const redeclared = parse(
  [
    ...TYPES.map((type) =>
      redeclare(inputOf(type), `of: "${type}"${type === 'BranchProtectionRule' ? CHECKS : ''}`, (name) =>
        sourceOf(type, name),
      ),
    ),
    redeclare('RequiredStatusCheckInput', 'of: "RequiredStatusCheckDescription"', (name) =>
      name === 'appId' ? 'app' : name,
    ),
  ].join('\n'),
);
const names = redeclared.definitions.map(({ name }) => name.value);
const others = github.definitions.filter(({ name }) => !names.includes(name?.value));
const { typeDefs, patches } = transform([{ kind: Kind.DOCUMENT, definitions: others }, redeclared]);
const after = buildASTSchema(typeDefs);

const linked = (type) => (ids) => ids.map((id) => ({ id, type }));
const load = Object.fromEntries(
  ['User', 'Label', 'Milestone', 'IssueType', 'DiscussionCategory', 'App'].map((type) => [
    type,
    linked(type),
  ]),
);

/** By field or else by type: what a client sends, and what the entity then holds if that differs. */
const SAMPLES = {
  assigneeIds: [['u1', 'u2'], linked('User')(['u1', 'u2'])],
  labelIds: [['l1'], linked('Label')(['l1'])],
  milestoneId: ['m1', { id: 'm1', type: 'Milestone' }],
  issueTypeId: ['t1', { id: 't1', type: 'IssueType' }],
  categoryId: ['c1', { id: 'c1', type: 'DiscussionCategory' }],
  requiredStatusChecks: [
    [{ context: 'ci', appId: 'a1' }],
    [{ context: 'ci', app: { id: 'a1', type: 'App' } }],
  ],
  String: ['text'],
  '[String!]': [['a', 'b']],
  URI: ['https://example.com/'],
  Boolean: [true],
  Int: [2],
};

test('nothing is added to the schema, and nothing is taken from it', () => {
  expect(Object.keys(after.getTypeMap()).sort()).toEqual(Object.keys(before.getTypeMap()).sort());
});

test.each(names)('%s is published as GitHub publishes it', (name) => {
  expect(print(after.getType(name).astNode)).toBe(print(before.getType(name).astNode));
});

describe.each(TYPES)('the update input of %s', (type) => {
  const patch = patches[inputOf(type)].with({ load });
  const fields = fieldsOf(before, inputOf(type)).filter(({ name }) => sourceOf(type, name));
  const key = fields.find(({ name }) => sourceOf(type, name) === 'id').name;
  const stored = { ...Object.fromEntries(fields.map(({ name }) => [sourceOf(type, name), null])), id: 'x' };

  test.each(fields.filter(({ name }) => name !== key).map((field) => [field.name, field.type]))(
    'applies %s',
    (name, fieldType) => {
      const [sent, held = sent] = SAMPLES[name] ??
        SAMPLES[fieldType] ?? [getNamedType(fieldType).getValues()[0].value];
      expect(patch.applyToCopy(stored, { [key]: 'x', [name]: sent })).toEqual({
        ...stored,
        [sourceOf(type, name)]: held,
      });
    },
  );

  test('checks its key, and leaves the fields without a counterpart to the resolver', () => {
    expect(() => patch.plan(stored, { [key]: 'y' })).toThrow(`${key}: `);
    const rest = Object.fromEntries(NO_COUNTERPART[type].map((name) => [name, null]));
    expect(
      patch.plan({ ...stored, labels: [{ id: 'l1' }] }, { ...rest, [key]: 'x', clientMutationId: 'c' }),
    ).toEqual([]);
  });
});
