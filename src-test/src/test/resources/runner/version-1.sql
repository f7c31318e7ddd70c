-- A database of version 1 as release 0.2.0 left it, with flows in every state.
-- Every later release must run these flows to their end, so this file never changes.

create table if not exists segno_flows (
  id varchar primary key,
  revision bigint not null,
  changed_at timestamp with time zone not null,
  state varchar not null,
  pause_number bigint not null,
  effect varchar,
  pause varchar,
  progress varchar not null,
  failures integer not null,
  due_at timestamp with time zone,
  answer varchar,
  cancellation varchar not null,
  wake_up varchar,
  wake_at timestamp with time zone,
  result varchar,
  reason varchar
);
create index if not exists segno_flows_by_state on segno_flows (state, id);

create table if not exists segno_wake_ups (
  task_name varchar not null,
  task_instance varchar not null,
  task_data bytea,
  execution_time timestamp with time zone not null,
  picked boolean not null,
  picked_by varchar,
  last_success timestamp with time zone,
  last_failure timestamp with time zone,
  consecutive_failures integer,
  last_heartbeat timestamp with time zone,
  version bigint not null,
  priority smallint,
  primary key (task_name, task_instance)
);
create index if not exists segno_wake_ups_by_time on segno_wake_ups (execution_time);
create index if not exists segno_wake_ups_by_heartbeat on segno_wake_ups (last_heartbeat);

create table if not exists segno_version as select 1 as version;

insert into segno_flows values
  ('alarm', 4566977463443911900, timestamp with time zone '2027-01-01 00:00:00+00', 'SLEEPING', 1, 'segno.sleepUntil', '{"segno":1,"effect":"segno.sleepUntil","argument":"2027-01-08T00:00:00Z","stack":[{"call":"runner-alarm","at":"sleepUntil","locals":{}}]}' || chr(10) || 'hqIHpkLv.G3KRh5LB9agWlE4d09g9D1fFKB56UJt74n0O8aF7H8U', 'NEW', 0, timestamp with time zone '2027-01-08 00:00:00+00', null, 'NONE', '7d31d37130779165:alarm', timestamp with time zone '2027-01-08 00:00:00+00', null, null),
  ('answered', 4643761632249598156, timestamp with time zone '2027-01-01 00:00:00+00', 'RUNNING', 1, 'ask', '{"segno":1,"effect":"ask","argument":"anyone","stack":[{"call":"runner-impatient","at":"reply=ASK","locals":{}}]}' || chr(10) || 'hqIHpkLv.KWSUOYexaDx1Wpo5SMRLvfuu3pKOToBmdpHt5ZDPgPw', 'NEW', 0, timestamp with time zone '2027-01-04 00:00:00+00', '{"segno":1,"value":"yes"}' || chr(10) || 'hqIHpkLv.unnBZx-V_hDTjWLLXuJIMe2q_vQ-IlTUOabpb73Z8d8', 'NONE', 'a7b8ab465de3c5fe:answered', timestamp with time zone '2027-01-01 00:00:00+00', null, null),
  ('cancelled', -2333512941291858820, timestamp with time zone '2027-01-01 00:00:00+00', 'CANCELLED', 1, null, null, 'NEW', 0, null, null, 'RAISED', null, null, null, null),
  ('cancelling', 7427338127229916731, timestamp with time zone '2027-01-01 00:00:00+00', 'RUNNING', 2, 'ask', '{"segno":1,"effect":"ask","argument":"confirm","stack":[{"call":"runner-booking","at":"reply=ASK","locals":{"held":"seat 42","seat":42}}]}' || chr(10) || 'hqIHpkLv.SgrIoyuO3MapRKiAMyZe2aLMszmsVvq7KoN5L3CbvMM', 'NEW', 0, null, null, 'REQUESTED', '8a0e3fe43cc79fc5:cancelling', timestamp with time zone '2027-01-01 00:00:00+00', null, null),
  ('crashed', 3141252026750438677, timestamp with time zone '2027-01-01 00:00:00+00', 'RUNNING', 2, 'double', '{"segno":1,"effect":"double","argument":2,"stack":[{"call":"runner-sum","at":"doubled=DOUBLE","locals":{"count":3,"sum":2,"n":2}}]}' || chr(10) || 'hqIHpkLv.B2BPKjQShTZKMBDhvw0aRxCzqqTwPBOciz7B7T2KVO0', 'BEGUN', 0, null, null, 'NONE', 'dd52e848de084928:crashed', timestamp with time zone '2027-01-01 00:00:00+00', null, null),
  ('done', 3957592789100785826, timestamp with time zone '2027-01-01 00:00:00+00', 'DONE', 2, null, null, 'NEW', 0, null, null, 'NONE', null, null, '{"segno":1,"value":6}' || chr(10) || 'hqIHpkLv.SwTpGeQsP613XaNuN6w5qz1pEDAFRfLHibked-AvoEU', null),
  ('failed', -4173035722887454526, timestamp with time zone '2027-01-01 00:00:00+00', 'FAILED', 1, null, null, 'NEW', 0, null, null, 'NONE', null, null, null, 'java.lang.IllegalStateException: wrong: guess'),
  ('parked', 4883511878249387131, timestamp with time zone '2027-01-01 00:00:00+00', 'PARKED', 1, 'double', '{"segno":1,"effect":"double","argument":4,"stack":[{"call":"runner-receipt","at":"doubled=DOUBLE","locals":{}}]}' || chr(10) || 'hqIHpkLv.T308j_nBvp-a1TXL3tc_Vklf_iHKNweHgozpHB--Nww', 'BEGUN', 0, null, '{"segno":1,"value":8}' || chr(10) || 'hqIHpkLv.Es39ReraII5rr3KiN9FOv6R4HP4Db3zknhehcljLn20', 'NONE', 'e5dbb456c8f76282:parked', timestamp with time zone '2027-01-01 00:10:00+00', null, 'dev.segno.durable.StoredFlowException: Cannot store the pause: in the flow ''runner-receipt'' at ''NOTE'' (dev.segno.test.runner.Samples, line 104), in the local ''receipt'' (Receipt, line 103), dev.segno.test.runner.Samples$Receipt cannot be stored. Register its type with types(...), or a service with name(...), or do not use the value after the pause.'),
  ('queued', -3130287917883930528, timestamp with time zone '2027-01-01 00:00:00+00', 'RUNNING', 1, 'double', '{"segno":1,"effect":"double","argument":1,"stack":[{"call":"runner-sum","at":"doubled=DOUBLE","locals":{"count":3,"sum":0,"n":1}}]}' || chr(10) || 'hqIHpkLv.y2Mye5hE5TUSH2HDSfaonQLtpoGoj1J-8dTWZp5wHjU', 'NEW', 0, null, null, 'NONE', 'ff470754783ca3f5:queued', timestamp with time zone '2027-01-01 00:00:00+00', null, null),
  ('retrying', 1209460423829586, timestamp with time zone '2027-01-01 00:00:00+00', 'RETRYING', 1, 'double', '{"segno":1,"effect":"double","argument":1,"stack":[{"call":"runner-sum","at":"doubled=DOUBLE","locals":{"count":1,"sum":0,"n":1}}]}' || chr(10) || 'hqIHpkLv.fvma31I-tIpKJHFfS7bGgn6QYQxudlNoJHWBxuIcH0c', 'NEW', 1, null, null, 'NONE', '8820c4c5988e8dc7:retrying', timestamp with time zone '2027-01-01 00:01:00+00', null, 'java.io.IOException: no route'),
  ('sleeping', 6009586438683515075, timestamp with time zone '2027-01-01 00:00:00+00', 'SLEEPING', 1, 'segno.sleep', '{"segno":1,"effect":"segno.sleep","argument":"PT720H","stack":[{"call":"runner-nap","at":"sleep","locals":{}}]}' || chr(10) || 'hqIHpkLv.ilfr5Vr2eWelH_ArjzdV4foMY0MG70vSDgdI2vU_Ic8', 'NEW', 0, timestamp with time zone '2027-01-31 00:00:00+00', null, 'NONE', '5e302a11bb7cca15:sleeping', timestamp with time zone '2027-01-31 00:00:00+00', null, null),
  ('timing-out', -326241183968662953, timestamp with time zone '2027-01-01 00:00:00+00', 'WAITING', 1, 'ask', '{"segno":1,"effect":"ask","argument":"anyone","stack":[{"call":"runner-impatient","at":"reply=ASK","locals":{}}]}' || chr(10) || 'hqIHpkLv.KWSUOYexaDx1Wpo5SMRLvfuu3pKOToBmdpHt5ZDPgPw', 'NEW', 0, timestamp with time zone '2027-01-04 00:00:00+00', null, 'NONE', '8a93f38be3cf38f9:timing-out', timestamp with time zone '2027-01-04 00:00:00+00', null, null),
  ('waiting', 3559173127904983873, timestamp with time zone '2027-01-01 00:00:00+00', 'WAITING', 2, 'ask', '{"segno":1,"effect":"ask","argument":"last name","stack":[{"call":"runner-names","at":"last=ASK","locals":{"first":"one"}}]}' || chr(10) || 'hqIHpkLv.TFeLrwGtQ6muz9IGsgqGYRpjeqjxsCewS4klA0WN9Ng', 'NEW', 0, null, null, 'NONE', null, null, null, null);

insert into segno_wake_ups values
  ('segno-flow', '5e302a11bb7cca15:sleeping', null, timestamp with time zone '2027-01-31 00:00:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', '7d31d37130779165:alarm', null, timestamp with time zone '2027-01-08 00:00:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', '8820c4c5988e8dc7:retrying', null, timestamp with time zone '2027-01-01 00:01:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', '8a0e3fe43cc79fc5:cancelling', null, timestamp with time zone '2027-01-01 00:00:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', '8a93f38be3cf38f9:timing-out', null, timestamp with time zone '2027-01-04 00:00:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', 'a7b8ab465de3c5fe:answered', null, timestamp with time zone '2027-01-01 00:00:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', 'dd52e848de084928:crashed', null, timestamp with time zone '2027-01-01 00:00:00+00', true, '4242@worker', null, null, null, timestamp with time zone '2027-01-01 00:00:00+00', 2, null),
  ('segno-flow', 'e5dbb456c8f76282:parked', null, timestamp with time zone '2027-01-01 00:10:00+00', false, null, null, null, null, null, 1, null),
  ('segno-flow', 'ff470754783ca3f5:queued', null, timestamp with time zone '2027-01-01 00:00:00+00', false, null, null, null, null, null, 1, null);
