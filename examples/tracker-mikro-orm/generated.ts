import type { GraphQLResolveInfo } from 'graphql';
import type { Project as ProjectEntity, Milestone as MilestoneEntity, Task as TaskEntity, Label as LabelEntity } from './entities.js';
import type { Context } from './server.js';
import { createPatches as createPatches$, type Patch as Patch$ } from 'graphql-patch/runtime';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
};

export type Label = {
  __typename?: 'Label';
  id: Scalars['ID']['output'];
  name: Scalars['String']['output'];
};

export type Milestone = {
  __typename?: 'Milestone';
  id: Scalars['ID']['output'];
  tasks: Array<Task>;
  title: Scalars['String']['output'];
};

export type Money = {
  __typename?: 'Money';
  cents: Scalars['Int']['output'];
  currency: Scalars['String']['output'];
};

export type MoneyPatch = {
  /** May be omitted, but not null. */
  cents?: InputMaybe<Scalars['Int']['input']>;
  /** May be omitted, but not null. */
  currency?: InputMaybe<Scalars['String']['input']>;
};

export type Mutation = {
  __typename?: 'Mutation';
  arrangeTasks: Project;
  updateProject: Project;
};


export type MutationArrangeTasksArgs = {
  input: ProjectLayout;
};


export type MutationUpdateProjectArgs = {
  input: ProjectPatch;
};

export type Project = {
  __typename?: 'Project';
  budget: Money;
  id: Scalars['ID']['output'];
  labels: Array<Label>;
  milestones: Array<Milestone>;
  name: Scalars['String']['output'];
  version: Scalars['Int']['output'];
};

/** Drag and drop: each list of tasks comes whole, in its new order. A task may change its milestone, but not be lost. */
export type ProjectLayout = {
  id: Scalars['ID']['input'];
  /** May be omitted, but not null. */
  milestones?: InputMaybe<Array<ProjectLayoutMilestonePatch>>;
  version: Scalars['Int']['input'];
};

export type ProjectLayoutMilestonePatch = {
  id?: InputMaybe<Scalars['ID']['input']>;
  /** May be omitted, but not null. */
  tasks?: InputMaybe<Array<ProjectLayoutTaskPatch>>;
};

export type ProjectLayoutTaskPatch = {
  id?: InputMaybe<Scalars['ID']['input']>;
};

export type ProjectMilestonePatch = {
  /** Set to true to remove the item with this key. */
  _remove?: InputMaybe<Scalars['Boolean']['input']>;
  id?: InputMaybe<Scalars['ID']['input']>;
  /** May be omitted, but not null. */
  tasks?: InputMaybe<Array<ProjectTaskPatch>>;
  /** May be omitted, but not null. */
  title?: InputMaybe<Scalars['String']['input']>;
};

/** Edits a project. Lists are merged: an item names a child by its id, or makes one. */
export type ProjectPatch = {
  addLabels?: InputMaybe<Array<Scalars['String']['input']>>;
  /** May be omitted, but not null. */
  budget?: InputMaybe<MoneyPatch>;
  id: Scalars['ID']['input'];
  /** May be omitted, but not null. */
  labels?: InputMaybe<Array<Scalars['ID']['input']>>;
  /** May be omitted, but not null. */
  milestones?: InputMaybe<Array<ProjectMilestonePatch>>;
  /** May be omitted, but not null. */
  name?: InputMaybe<Scalars['String']['input']>;
  removeLabels?: InputMaybe<Array<Scalars['String']['input']>>;
  version: Scalars['Int']['input'];
};

export type ProjectTaskPatch = {
  /** Set to true to remove the item with this key. */
  _remove?: InputMaybe<Scalars['Boolean']['input']>;
  /** May be omitted, but not null. */
  hours?: InputMaybe<Scalars['Int']['input']>;
  id?: InputMaybe<Scalars['ID']['input']>;
  /** May be omitted, but not null. */
  subtasks?: InputMaybe<Array<ProjectTaskPatch>>;
  /** May be omitted, but not null. */
  title?: InputMaybe<Scalars['String']['input']>;
};

export type Query = {
  __typename?: 'Query';
  project?: Maybe<Project>;
};


export type QueryProjectArgs = {
  id: Scalars['ID']['input'];
};

export type Task = {
  __typename?: 'Task';
  hours: Scalars['Int']['output'];
  id: Scalars['ID']['output'];
  subtasks: Array<Task>;
  title: Scalars['String']['output'];
};



export type ResolverTypeWrapper<T> = Promise<T> | T;


export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<TResult, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = ResolverFn<TResult, TParent, TContext, TArgs> | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type ResolverFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => Promise<TResult> | TResult;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<TResult, TKey extends string, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<TResult, TKey extends string, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<TTypes, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<T = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<TResult = Record<PropertyKey, never>, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;





/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = {
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  Label: ResolverTypeWrapper<LabelEntity>;
  Milestone: ResolverTypeWrapper<MilestoneEntity>;
  Money: ResolverTypeWrapper<Money>;
  MoneyPatch: MoneyPatch;
  Mutation: ResolverTypeWrapper<Record<PropertyKey, never>>;
  Project: ResolverTypeWrapper<ProjectEntity>;
  ProjectLayout: ProjectLayout;
  ProjectLayoutMilestonePatch: ProjectLayoutMilestonePatch;
  ProjectLayoutTaskPatch: ProjectLayoutTaskPatch;
  ProjectMilestonePatch: ProjectMilestonePatch;
  ProjectPatch: ProjectPatch;
  ProjectTaskPatch: ProjectTaskPatch;
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Task: ResolverTypeWrapper<TaskEntity>;
};

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = {
  Boolean: Scalars['Boolean']['output'];
  ID: Scalars['ID']['output'];
  Int: Scalars['Int']['output'];
  Label: LabelEntity;
  Milestone: MilestoneEntity;
  Money: Money;
  MoneyPatch: MoneyPatch;
  Mutation: Record<PropertyKey, never>;
  Project: ProjectEntity;
  ProjectLayout: ProjectLayout;
  ProjectLayoutMilestonePatch: ProjectLayoutMilestonePatch;
  ProjectLayoutTaskPatch: ProjectLayoutTaskPatch;
  ProjectMilestonePatch: ProjectMilestonePatch;
  ProjectPatch: ProjectPatch;
  ProjectTaskPatch: ProjectTaskPatch;
  Query: Record<PropertyKey, never>;
  String: Scalars['String']['output'];
  Task: TaskEntity;
};

export type LabelResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Label'] = ResolversParentTypes['Label']> = {
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type MilestoneResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Milestone'] = ResolversParentTypes['Milestone']> = {
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  tasks?: Resolver<Array<ResolversTypes['Task']>, ParentType, ContextType>;
  title?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type MoneyResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Money'] = ResolversParentTypes['Money']> = {
  cents?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  currency?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type MutationResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation']> = {
  arrangeTasks?: Resolver<ResolversTypes['Project'], ParentType, ContextType, RequireFields<MutationArrangeTasksArgs, 'input'>>;
  updateProject?: Resolver<ResolversTypes['Project'], ParentType, ContextType, RequireFields<MutationUpdateProjectArgs, 'input'>>;
};

export type ProjectResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Project'] = ResolversParentTypes['Project']> = {
  budget?: Resolver<ResolversTypes['Money'], ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  labels?: Resolver<Array<ResolversTypes['Label']>, ParentType, ContextType>;
  milestones?: Resolver<Array<ResolversTypes['Milestone']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  version?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type QueryResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query']> = {
  project?: Resolver<Maybe<ResolversTypes['Project']>, ParentType, ContextType, RequireFields<QueryProjectArgs, 'id'>>;
};

export type TaskResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Task'] = ResolversParentTypes['Task']> = {
  hours?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  subtasks?: Resolver<Array<ResolversTypes['Task']>, ParentType, ContextType>;
  title?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type Resolvers<ContextType = Context> = {
  Label?: LabelResolvers<ContextType>;
  Milestone?: MilestoneResolvers<ContextType>;
  Money?: MoneyResolvers<ContextType>;
  Mutation?: MutationResolvers<ContextType>;
  Project?: ProjectResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Task?: TaskResolvers<ContextType>;
};


export type ProjectLayoutChecked = {
  id: NonNullable<ProjectLayout['id']>;
  version: NonNullable<ProjectLayout['version']>;
  milestones?: Array<ProjectLayoutMilestonePatchChecked>;
};

export type ProjectLayoutMilestonePatchChecked = {
  id?: ProjectLayoutMilestonePatch['id'];
  tasks?: Array<ProjectLayoutTaskPatchChecked>;
};

export type ProjectLayoutTaskPatchChecked = {
  id?: ProjectLayoutTaskPatch['id'];
};

export type ProjectPatchChecked = {
  id: NonNullable<ProjectPatch['id']>;
  version: NonNullable<ProjectPatch['version']>;
  name?: NonNullable<ProjectPatch['name']>;
  budget?: MoneyPatchChecked;
  labels?: NonNullable<ProjectPatch['labels']>;
  milestones?: Array<ProjectMilestonePatchChecked>;
  addLabels?: ProjectPatch['addLabels'];
  removeLabels?: ProjectPatch['removeLabels'];
};

export type MoneyPatchChecked = {
  cents?: NonNullable<MoneyPatch['cents']>;
  currency?: NonNullable<MoneyPatch['currency']>;
};

export type ProjectMilestonePatchChecked = {
  id?: ProjectMilestonePatch['id'];
  title?: NonNullable<ProjectMilestonePatch['title']>;
  tasks?: Array<ProjectTaskPatchChecked>;
  _remove?: ProjectMilestonePatch['_remove'];
};

export type ProjectTaskPatchChecked = {
  id?: ProjectTaskPatch['id'];
  title?: NonNullable<ProjectTaskPatch['title']>;
  hours?: NonNullable<ProjectTaskPatch['hours']>;
  subtasks?: Array<ProjectTaskPatchChecked>;
  _remove?: ProjectTaskPatch['_remove'];
};

interface Patch$Slots {
  "ProjectLayout": {
    id: { present: true };
    version: { present: true };
    milestones: { many: Patch$Slots["ProjectLayoutMilestonePatch"] };
  };
  "ProjectLayoutMilestonePatch": {
    id: { present: true };
    tasks: { many: Patch$Slots["ProjectLayoutTaskPatch"] & { "rank": { value: number } } };
  };
  "ProjectLayoutTaskPatch": {
    id: { present: true };
  };
  "ProjectPatch": {
    id: { present: true };
    version: { present: true };
    name: { value: NonNullable<ProjectPatch['name']> };
    budget: { one: Patch$Slots["MoneyPatch"] };
    labels: { many: { id: { present: true } } } & { many: { id: { present: true }; name: { present: true } } };
    milestones: { many: Patch$Slots["ProjectMilestonePatch"] };
  };
  "MoneyPatch": {
    cents: { value: NonNullable<MoneyPatch['cents']> };
    currency: { value: NonNullable<MoneyPatch['currency']> };
  };
  "ProjectMilestonePatch": {
    id: { present: true };
    title: { value: NonNullable<ProjectMilestonePatch['title']> };
    tasks: { many: Patch$Slots["ProjectTaskPatch"] & { "rank": { value: number } } };
  };
  "ProjectTaskPatch": {
    id: { present: true };
    title: { value: NonNullable<ProjectTaskPatch['title']> };
    hours: { value: NonNullable<ProjectTaskPatch['hours']> };
    subtasks: { many: Patch$Slots["ProjectTaskPatch#2"] & { "rank": { value: number } } };
  };
  "ProjectTaskPatch#2": {
    id: { present: true };
    title: { value: NonNullable<ProjectTaskPatch['title']> };
    hours: { value: NonNullable<ProjectTaskPatch['hours']> };
    subtasks: { many: Patch$Slots["ProjectTaskPatch#2"] & { "rank": { value: number } } };
  };
}

interface Patch$Entities {
  Label: ResolversParentTypes['Label'];
  Milestone: ResolversParentTypes['Milestone'];
  Money: object;
  Project: ResolversParentTypes['Project'];
  Task: ResolversParentTypes['Task'];
}

export const patches: {
  readonly ProjectLayout: Patch$<{ input: ProjectLayout; checked: ProjectLayoutChecked; entity: ResolversParentTypes['Project']; slots: Patch$Slots["ProjectLayout"]; types: Patch$Entities }>;
  readonly ProjectLayoutMilestonePatch: Patch$<{ input: ProjectLayoutMilestonePatch; checked: ProjectLayoutMilestonePatchChecked; entity: ResolversParentTypes['Milestone']; slots: Patch$Slots["ProjectLayoutMilestonePatch"]; types: Patch$Entities }>;
  readonly ProjectLayoutTaskPatch: Patch$<{ input: ProjectLayoutTaskPatch; checked: ProjectLayoutTaskPatchChecked; entity: ResolversParentTypes['Task']; slots: Patch$Slots["ProjectLayoutTaskPatch"]; types: Patch$Entities }>;
  readonly ProjectPatch: Patch$<{ input: ProjectPatch; checked: ProjectPatchChecked; entity: ResolversParentTypes['Project']; slots: Patch$Slots["ProjectPatch"]; types: Patch$Entities }>;
  readonly MoneyPatch: Patch$<{ input: MoneyPatch; checked: MoneyPatchChecked; entity: ResolversParentTypes['Money']; slots: Patch$Slots["MoneyPatch"]; types: Patch$Entities }>;
  readonly ProjectMilestonePatch: Patch$<{ input: ProjectMilestonePatch; checked: ProjectMilestonePatchChecked; entity: ResolversParentTypes['Milestone']; slots: Patch$Slots["ProjectMilestonePatch"]; types: Patch$Entities }>;
  readonly ProjectTaskPatch: Patch$<{ input: ProjectTaskPatch; checked: ProjectTaskPatchChecked; entity: ResolversParentTypes['Task']; slots: Patch$Slots["ProjectTaskPatch"]; types: Patch$Entities }>;
} = createPatches$({
  "format": 2,
  "inputs": {
    "ProjectLayout": {
      "kind": "object",
      "type": "Project",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true,"required":true},
        {"name":"version","kind":"version","type":"Int","nonNull":true,"required":true},
        {"name":"milestones","kind":"child","type":"ProjectLayoutMilestonePatch","list":[true],"nonNull":true,"allow":["UPDATE"]}
      ],
      "key": [
        {"name":"id"}
      ],
      "version": {"name":"version"},
      "lists": ["labels"]
    },
    "ProjectLayoutMilestonePatch": {
      "kind": "object",
      "type": "Milestone",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true},
        {"name":"tasks","kind":"child","type":"ProjectLayoutTaskPatch","list":[true],"nonNull":true,"replace":true,"allow":["UPDATE","MOVE"],"position":"rank"}
      ],
      "key": [
        {"name":"id"}
      ]
    },
    "ProjectLayoutTaskPatch": {
      "kind": "object",
      "type": "Task",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true}
      ],
      "key": [
        {"name":"id"}
      ],
      "lists": ["subtasks"]
    },
    "ProjectPatch": {
      "kind": "object",
      "type": "Project",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true,"required":true},
        {"name":"version","kind":"version","type":"Int","nonNull":true,"required":true},
        {"name":"name","kind":"scalar","type":"String","nonNull":true},
        {"name":"budget","kind":"child","type":"MoneyPatch","nonNull":true},
        {"name":"labels","kind":"link","type":"Label","list":[true],"nonNull":true,"key":{"name":"id"}},
        {"name":"milestones","kind":"child","type":"ProjectMilestonePatch","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE"]},
        {"name":"addLabels","kind":"link","type":"Label","property":"labels","list":[true],"key":{"name":"id"},"source":"labels","op":"ADD","by":{"name":"name","type":"String"},"createMissing":{}},
        {"name":"removeLabels","kind":"link","type":"Label","property":"labels","list":[true],"key":{"name":"id"},"source":"labels","op":"REMOVE","by":{"name":"name","type":"String"}}
      ],
      "key": [
        {"name":"id"}
      ],
      "version": {"name":"version"}
    },
    "MoneyPatch": {
      "kind": "object",
      "type": "Money",
      "fields": [
        {"name":"cents","kind":"scalar","type":"Int","nonNull":true},
        {"name":"currency","kind":"scalar","type":"String","nonNull":true}
      ]
    },
    "ProjectMilestonePatch": {
      "kind": "object",
      "type": "Milestone",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true},
        {"name":"title","kind":"scalar","type":"String","nonNull":true},
        {"name":"tasks","kind":"child","type":"ProjectTaskPatch","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE","MOVE"],"position":"rank"},
        {"name":"_remove","kind":"remove","type":"Boolean","unwritten":true}
      ],
      "key": [
        {"name":"id"}
      ]
    },
    "ProjectTaskPatch": {
      "kind": "object",
      "type": "Task",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true},
        {"name":"title","kind":"scalar","type":"String","nonNull":true},
        {"name":"hours","kind":"scalar","type":"Int","nonNull":true},
        {"name":"subtasks","kind":"child","type":"ProjectTaskPatch#2","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE","MOVE"],"position":"rank"},
        {"name":"_remove","kind":"remove","type":"Boolean","unwritten":true}
      ],
      "key": [
        {"name":"id"}
      ]
    },
    "ProjectTaskPatch#2": {
      "kind": "object",
      "type": "Task",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true},
        {"name":"title","kind":"scalar","type":"String","nonNull":true},
        {"name":"hours","kind":"scalar","type":"Int","nonNull":true},
        {"name":"subtasks","kind":"child","type":"ProjectTaskPatch#2","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE","MOVE"],"position":"rank"},
        {"name":"_remove","kind":"remove","type":"Boolean","unwritten":true}
      ],
      "key": [
        {"name":"id"}
      ]
    }
  }
});
