import type { GraphQLResolveInfo } from 'graphql';
import { createPatches as createPatches$, type Patch as Patch$ } from 'graphql-patch/runtime';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
};

export type Attachment = Link | Note;

export type AttachmentPatch =
  { link: LinkPatch; note?: never; }
  |  { link?: never; note: NotePatch; };

export type Link = {
  __typename?: 'Link';
  url: Scalars['String']['output'];
};

export type LinkPatch = {
  /** May be omitted, but not null. */
  url?: InputMaybe<Scalars['String']['input']>;
};

export type Milestone = {
  __typename?: 'Milestone';
  id: Scalars['ID']['output'];
  tasks: Array<Task>;
  title: Scalars['String']['output'];
};

/** An amount in the smallest unit of its currency. */
export type Money = {
  __typename?: 'Money';
  cents: Scalars['Int']['output'];
  currency: Scalars['String']['output'];
};

/** An amount in the smallest unit of its currency. */
export type MoneyInput = {
  cents: Scalars['Int']['input'];
  currency: Scalars['String']['input'];
};

/** An amount in the smallest unit of its currency. */
export type MoneyPatch = {
  /** May be omitted, but not null. */
  cents?: InputMaybe<Scalars['Int']['input']>;
  /** May be omitted, but not null. */
  currency?: InputMaybe<Scalars['String']['input']>;
};

export type Mutation = {
  __typename?: 'Mutation';
  createProject: Project;
  updateProject: Project;
};


export type MutationCreateProjectArgs = {
  input: NewProject;
};


export type MutationUpdateProjectArgs = {
  input: ProjectPatch;
};

export type NewProject = {
  budget?: InputMaybe<MoneyInput>;
  description?: InputMaybe<Scalars['String']['input']>;
  name: Scalars['String']['input'];
};

export type Note = {
  __typename?: 'Note';
  text: Scalars['String']['output'];
};

export type NotePatch = {
  /** May be omitted, but not null. */
  text?: InputMaybe<Scalars['String']['input']>;
};

export type Project = {
  __typename?: 'Project';
  budget?: Maybe<Money>;
  createdAt: Scalars['String']['output'];
  description?: Maybe<Scalars['String']['output']>;
  id: Scalars['ID']['output'];
  milestones: Array<Milestone>;
  name: Scalars['String']['output'];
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

export type ProjectPatch = {
  budget?: InputMaybe<MoneyPatch>;
  description?: InputMaybe<Scalars['String']['input']>;
  id: Scalars['ID']['input'];
  /** May be omitted, but not null. */
  milestones?: InputMaybe<Array<ProjectMilestonePatch>>;
  /** May be omitted, but not null. */
  name?: InputMaybe<Scalars['String']['input']>;
};

export type ProjectTaskPatch = {
  /** Set to true to remove the item with this key. */
  _remove?: InputMaybe<Scalars['Boolean']['input']>;
  attachment?: InputMaybe<AttachmentPatch>;
  id?: InputMaybe<Scalars['ID']['input']>;
  /** May be omitted, but not null. */
  status?: InputMaybe<Status>;
  /** May be omitted, but not null. */
  subtasks?: InputMaybe<Array<ProjectTaskPatch>>;
  /** May be omitted, but not null. */
  title?: InputMaybe<Scalars['String']['input']>;
};

export type Query = {
  __typename?: 'Query';
  projects: Array<Project>;
};

export type Status =
  | 'DONE'
  | 'OPEN';

export type Task = {
  __typename?: 'Task';
  attachment?: Maybe<Attachment>;
  id: Scalars['ID']['output'];
  status: Status;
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



/** Mapping of union types */
export type ResolversUnionTypes<_RefType extends Record<string, unknown>> = {
  Attachment:
    | ( Link )
    | ( Note )
  ;
};


/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = {
  Attachment: ResolverTypeWrapper<ResolversUnionTypes<ResolversTypes>['Attachment']>;
  AttachmentPatch: AttachmentPatch;
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  Link: ResolverTypeWrapper<Link>;
  LinkPatch: LinkPatch;
  Milestone: ResolverTypeWrapper<Omit<Milestone, 'tasks'> & { tasks: Array<ResolversTypes['Task']> }>;
  Money: ResolverTypeWrapper<Money>;
  MoneyInput: MoneyInput;
  MoneyPatch: MoneyPatch;
  Mutation: ResolverTypeWrapper<Record<PropertyKey, never>>;
  NewProject: NewProject;
  Note: ResolverTypeWrapper<Note>;
  NotePatch: NotePatch;
  Project: ResolverTypeWrapper<Omit<Project, 'milestones'> & { milestones: Array<ResolversTypes['Milestone']> }>;
  ProjectMilestonePatch: ProjectMilestonePatch;
  ProjectPatch: ProjectPatch;
  ProjectTaskPatch: ProjectTaskPatch;
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  Status: Status;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Task: ResolverTypeWrapper<Omit<Task, 'attachment' | 'subtasks'> & { attachment?: Maybe<ResolversTypes['Attachment']>, subtasks: Array<ResolversTypes['Task']> }>;
};

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = {
  Attachment: ResolversUnionTypes<ResolversParentTypes>['Attachment'];
  AttachmentPatch: AttachmentPatch;
  Boolean: Scalars['Boolean']['output'];
  ID: Scalars['ID']['output'];
  Int: Scalars['Int']['output'];
  Link: Link;
  LinkPatch: LinkPatch;
  Milestone: Omit<Milestone, 'tasks'> & { tasks: Array<ResolversParentTypes['Task']> };
  Money: Money;
  MoneyInput: MoneyInput;
  MoneyPatch: MoneyPatch;
  Mutation: Record<PropertyKey, never>;
  NewProject: NewProject;
  Note: Note;
  NotePatch: NotePatch;
  Project: Omit<Project, 'milestones'> & { milestones: Array<ResolversParentTypes['Milestone']> };
  ProjectMilestonePatch: ProjectMilestonePatch;
  ProjectPatch: ProjectPatch;
  ProjectTaskPatch: ProjectTaskPatch;
  Query: Record<PropertyKey, never>;
  String: Scalars['String']['output'];
  Task: Omit<Task, 'attachment' | 'subtasks'> & { attachment?: Maybe<ResolversParentTypes['Attachment']>, subtasks: Array<ResolversParentTypes['Task']> };
};

export type AttachmentResolvers<ContextType = any, ParentType extends ResolversParentTypes['Attachment'] = ResolversParentTypes['Attachment']> = {
  __resolveType: TypeResolveFn<'Link' | 'Note', ParentType, ContextType>;
};

export type LinkResolvers<ContextType = any, ParentType extends ResolversParentTypes['Link'] = ResolversParentTypes['Link']> = {
  url?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  __isTypeOf?: IsTypeOfResolverFn<ParentType, ContextType>;
};

export type MilestoneResolvers<ContextType = any, ParentType extends ResolversParentTypes['Milestone'] = ResolversParentTypes['Milestone']> = {
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  tasks?: Resolver<Array<ResolversTypes['Task']>, ParentType, ContextType>;
  title?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type MoneyResolvers<ContextType = any, ParentType extends ResolversParentTypes['Money'] = ResolversParentTypes['Money']> = {
  cents?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  currency?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type MutationResolvers<ContextType = any, ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation']> = {
  createProject?: Resolver<ResolversTypes['Project'], ParentType, ContextType, RequireFields<MutationCreateProjectArgs, 'input'>>;
  updateProject?: Resolver<ResolversTypes['Project'], ParentType, ContextType, RequireFields<MutationUpdateProjectArgs, 'input'>>;
};

export type NoteResolvers<ContextType = any, ParentType extends ResolversParentTypes['Note'] = ResolversParentTypes['Note']> = {
  text?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  __isTypeOf?: IsTypeOfResolverFn<ParentType, ContextType>;
};

export type ProjectResolvers<ContextType = any, ParentType extends ResolversParentTypes['Project'] = ResolversParentTypes['Project']> = {
  budget?: Resolver<Maybe<ResolversTypes['Money']>, ParentType, ContextType>;
  createdAt?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  description?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  milestones?: Resolver<Array<ResolversTypes['Milestone']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type QueryResolvers<ContextType = any, ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query']> = {
  projects?: Resolver<Array<ResolversTypes['Project']>, ParentType, ContextType>;
};

export type TaskResolvers<ContextType = any, ParentType extends ResolversParentTypes['Task'] = ResolversParentTypes['Task']> = {
  attachment?: Resolver<Maybe<ResolversTypes['Attachment']>, ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  status?: Resolver<ResolversTypes['Status'], ParentType, ContextType>;
  subtasks?: Resolver<Array<ResolversTypes['Task']>, ParentType, ContextType>;
  title?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type Resolvers<ContextType = any> = {
  Attachment?: AttachmentResolvers<ContextType>;
  Link?: LinkResolvers<ContextType>;
  Milestone?: MilestoneResolvers<ContextType>;
  Money?: MoneyResolvers<ContextType>;
  Mutation?: MutationResolvers<ContextType>;
  Note?: NoteResolvers<ContextType>;
  Project?: ProjectResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Task?: TaskResolvers<ContextType>;
};


export type NewProjectChecked = {
  name: NonNullable<NewProject['name']>;
  description?: NewProject['description'];
  budget?: InputMaybe<MoneyInputChecked>;
};

export type MoneyInputChecked = {
  cents: NonNullable<MoneyInput['cents']>;
  currency: NonNullable<MoneyInput['currency']>;
};

export type ProjectPatchChecked = {
  id: NonNullable<ProjectPatch['id']>;
  name?: NonNullable<ProjectPatch['name']>;
  description?: ProjectPatch['description'];
  budget?: InputMaybe<MoneyPatchChecked>;
  milestones?: Array<ProjectMilestonePatchChecked>;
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
  status?: NonNullable<ProjectTaskPatch['status']>;
  attachment?: InputMaybe<AttachmentPatchChecked>;
  subtasks?: Array<ProjectTaskPatchChecked>;
  _remove?: ProjectTaskPatch['_remove'];
};

export type AttachmentPatchChecked =
  | { link: LinkPatchChecked; note?: never }
  | { link?: never; note: NotePatchChecked };

export type LinkPatchChecked = {
  url?: NonNullable<LinkPatch['url']>;
};

export type NotePatchChecked = {
  text?: NonNullable<NotePatch['text']>;
};

interface Patch$Slots {
  "NewProject": {
    name: { value: NonNullable<NewProject['name']> };
    description: { value: NewProject['description'] };
    budget: { one: Patch$Slots["MoneyInput"]; null: true };
  };
  "MoneyInput": {
    cents: { value: NonNullable<MoneyInput['cents']> };
    currency: { value: NonNullable<MoneyInput['currency']> };
  };
  "ProjectPatch": {
    id: { present: true };
    name: { value: NonNullable<ProjectPatch['name']> };
    description: { value: ProjectPatch['description'] };
    budget: { one: Patch$Slots["MoneyPatch"]; null: true };
    milestones: { many: Patch$Slots["ProjectMilestonePatch"] };
  };
  "MoneyPatch": {
    cents: { value: NonNullable<MoneyPatch['cents']> };
    currency: { value: NonNullable<MoneyPatch['currency']> };
  };
  "ProjectMilestonePatch": {
    id: { present: true };
    title: { value: NonNullable<ProjectMilestonePatch['title']> };
    tasks: { many: Patch$Slots["ProjectTaskPatch"] };
  };
  "ProjectTaskPatch": {
    id: { present: true };
    title: { value: NonNullable<ProjectTaskPatch['title']> };
    status: { value: NonNullable<ProjectTaskPatch['status']> };
    attachment: { one: Patch$Slots["AttachmentPatch"]; null: true };
    subtasks: { many: Patch$Slots["ProjectTaskPatch#2"] };
  };
  "ProjectTaskPatch#2": {
    id: { present: true };
    title: { value: NonNullable<ProjectTaskPatch['title']> };
    status: { value: NonNullable<ProjectTaskPatch['status']> };
    attachment: { one: Patch$Slots["AttachmentPatch"]; null: true };
    subtasks: { many: Patch$Slots["ProjectTaskPatch#2"] };
  };
  "AttachmentPatch": {
    "#members": { Link: Patch$Slots["LinkPatch"]; Note: Patch$Slots["NotePatch"] };
  };
  "LinkPatch": {
    url: { value: NonNullable<LinkPatch['url']> };
  };
  "NotePatch": {
    text: { value: NonNullable<NotePatch['text']> };
  };
}

interface Patch$Entities {
  Attachment: object;
  Link: object;
  Milestone: object;
  Money: object;
  Note: object;
  Project: object;
  Task: object;
}

export const patches: {
  readonly NewProject: Patch$<{ input: NewProject; checked: NewProjectChecked; entity: ResolversParentTypes['Project']; slots: Patch$Slots["NewProject"]; types: Patch$Entities }>;
  readonly MoneyInput: Patch$<{ input: MoneyInput; checked: MoneyInputChecked; entity: ResolversParentTypes['Money']; slots: Patch$Slots["MoneyInput"]; types: Patch$Entities }>;
  readonly ProjectPatch: Patch$<{ input: ProjectPatch; checked: ProjectPatchChecked; entity: ResolversParentTypes['Project']; slots: Patch$Slots["ProjectPatch"]; types: Patch$Entities }>;
  readonly MoneyPatch: Patch$<{ input: MoneyPatch; checked: MoneyPatchChecked; entity: ResolversParentTypes['Money']; slots: Patch$Slots["MoneyPatch"]; types: Patch$Entities }>;
  readonly ProjectMilestonePatch: Patch$<{ input: ProjectMilestonePatch; checked: ProjectMilestonePatchChecked; entity: ResolversParentTypes['Milestone']; slots: Patch$Slots["ProjectMilestonePatch"]; types: Patch$Entities }>;
  readonly ProjectTaskPatch: Patch$<{ input: ProjectTaskPatch; checked: ProjectTaskPatchChecked; entity: ResolversParentTypes['Task']; slots: Patch$Slots["ProjectTaskPatch"]; types: Patch$Entities }>;
  readonly AttachmentPatch: Patch$<{ input: AttachmentPatch; checked: AttachmentPatchChecked; entity: ResolversParentTypes['Attachment']; slots: Patch$Slots["AttachmentPatch"]; types: Patch$Entities }>;
  readonly LinkPatch: Patch$<{ input: LinkPatch; checked: LinkPatchChecked; entity: ResolversParentTypes['Link']; slots: Patch$Slots["LinkPatch"]; types: Patch$Entities }>;
  readonly NotePatch: Patch$<{ input: NotePatch; checked: NotePatchChecked; entity: ResolversParentTypes['Note']; slots: Patch$Slots["NotePatch"]; types: Patch$Entities }>;
} = createPatches$({
  "format": 1,
  "inputs": {
    "NewProject": {
      "kind": "object",
      "type": "Project",
      "fields": [
        {"name":"name","kind":"scalar","type":"String","nonNull":true,"required":true},
        {"name":"description","kind":"scalar","type":"String"},
        {"name":"budget","kind":"child","type":"MoneyInput"}
      ],
      "key": [
        {"name":"id"}
      ],
      "lists": ["milestones"]
    },
    "MoneyInput": {
      "kind": "object",
      "type": "Money",
      "fields": [
        {"name":"cents","kind":"scalar","type":"Int","nonNull":true,"required":true},
        {"name":"currency","kind":"scalar","type":"String","nonNull":true,"required":true}
      ]
    },
    "ProjectPatch": {
      "kind": "object",
      "type": "Project",
      "fields": [
        {"name":"id","kind":"key","type":"ID","nonNull":true,"required":true},
        {"name":"name","kind":"scalar","type":"String","nonNull":true},
        {"name":"description","kind":"scalar","type":"String"},
        {"name":"budget","kind":"child","type":"MoneyPatch"},
        {"name":"milestones","kind":"child","type":"ProjectMilestonePatch","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE"]}
      ],
      "key": [
        {"name":"id"}
      ]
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
        {"name":"tasks","kind":"child","type":"ProjectTaskPatch","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE"]},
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
        {"name":"status","kind":"scalar","type":"Status","nonNull":true},
        {"name":"attachment","kind":"child","type":"AttachmentPatch"},
        {"name":"subtasks","kind":"child","type":"ProjectTaskPatch#2","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE"]},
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
        {"name":"status","kind":"scalar","type":"Status","nonNull":true},
        {"name":"attachment","kind":"child","type":"AttachmentPatch"},
        {"name":"subtasks","kind":"child","type":"ProjectTaskPatch#2","list":[true],"nonNull":true,"allow":["CREATE","UPDATE","REMOVE"]},
        {"name":"_remove","kind":"remove","type":"Boolean","unwritten":true}
      ],
      "key": [
        {"name":"id"}
      ]
    },
    "AttachmentPatch": {
      "kind": "union",
      "type": "Attachment",
      "members": [
        {"type":"Link","branch":"link","input":"LinkPatch"},
        {"type":"Note","branch":"note","input":"NotePatch"}
      ]
    },
    "LinkPatch": {
      "kind": "object",
      "type": "Link",
      "fields": [
        {"name":"url","kind":"scalar","type":"String","nonNull":true}
      ]
    },
    "NotePatch": {
      "kind": "object",
      "type": "Note",
      "fields": [
        {"name":"text","kind":"scalar","type":"String","nonNull":true}
      ]
    }
  }
});
