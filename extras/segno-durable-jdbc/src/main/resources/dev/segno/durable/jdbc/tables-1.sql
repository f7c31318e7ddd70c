-- Version 1 of the flow runner's tables, for PostgreSQL and for H2.

-- One row for each flow.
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

-- The table of db-scheduler, which defines its columns.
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

-- This table comes last, so that whoever finds it also finds the others.
create table if not exists segno_version as select 1 as version;
