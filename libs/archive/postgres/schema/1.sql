-- `pampero_store` is Pampero's own, and may change with any release. The views of `pampero` are for
-- analysts, and only ever gain columns.
CREATE SCHEMA IF NOT EXISTS pampero_store;
CREATE SCHEMA IF NOT EXISTS pampero;

CREATE TABLE pampero_store.version (number bigint NOT NULL);
INSERT INTO pampero_store.version VALUES (0);

-- A row is one edition of a run. `heading` and `steps` are the protobuf message as it was published.
-- The arrays repeat its numbers for the views, with NaN for a missing one.
CREATE TABLE pampero_store.forecast (
  site text COLLATE "C" NOT NULL,
  variable text COLLATE "C" NOT NULL,
  issue_time timestamptz NOT NULL,
  created_time timestamptz NOT NULL,
  known_time timestamptz,
  method text NOT NULL,
  fallback text NOT NULL,
  notice text NOT NULL,
  levels double precision[] NOT NULL,
  valid_time timestamptz[] NOT NULL,
  mean real[] NOT NULL,
  lower real[] NOT NULL,
  upper real[] NOT NULL,
  potential real[] NOT NULL,
  quantiles real[] NOT NULL,  -- One for each level, step after step.
  heading bytea NOT NULL,
  steps bytea[] NOT NULL,
  PRIMARY KEY (site, variable, issue_time, created_time)
) PARTITION BY RANGE (issue_time);

-- Attaching, unlike CREATE TABLE ... PARTITION OF, does not wait for those who read.
CREATE FUNCTION pampero_store.add_week(start timestamptz) RETURNS void LANGUAGE plpgsql
SET timezone = 'UTC' SET datestyle = 'ISO' AS $$
DECLARE
  week text := 'pampero_store.forecast_' || to_char(start, 'YYYYMMDD');
BEGIN
  IF EXISTS (SELECT FROM pg_tables WHERE schemaname || '.' || tablename = week) THEN
    RETURN;
  END IF;
  -- A short forecast stays in its row, uncompressed.
  EXECUTE format('CREATE TABLE %s (LIKE pampero_store.forecast) WITH (toast_tuple_target = 8160)',
                 week);
  EXECUTE format('ALTER TABLE pampero_store.forecast ATTACH PARTITION %s FOR VALUES FROM (%L) TO (%L)',
                 week, start, start + interval '7 days');
END $$;

-- All queries queue behind a DROP that waits, so it gives way to a long one, or to a backup.
CREATE FUNCTION pampero_store.drop_weeks_before(cutoff timestamptz) RETURNS void LANGUAGE plpgsql
SET timezone = 'UTC' SET lock_timeout = '500ms' AS $$
DECLARE
  week text;
BEGIN
  FOR week IN
    SELECT tablename FROM pg_tables
    WHERE schemaname = 'pampero_store' AND tablename ~ '^forecast_\d{8}$'
    ORDER BY tablename DESC OFFSET 1
  LOOP
    IF to_date(right(week, 8), 'YYYYMMDD') + 7 <= cutoff THEN
      EXECUTE format('DROP TABLE IF EXISTS pampero_store.%I', week);
    END IF;
  END LOOP;
EXCEPTION WHEN lock_not_available THEN
  RETURN;
END $$;

-- The store's values, and those of its series that are rewritten all the time.
CREATE TABLE pampero_store.value (key bytea PRIMARY KEY, expires timestamptz, bytes bytea NOT NULL)
WITH (autovacuum_vacuum_scale_factor = 0.05, toast.autovacuum_vacuum_scale_factor = 0.05);
CREATE INDEX ON pampero_store.value (expires) WHERE expires IS NOT NULL;

CREATE TABLE pampero_store.entry (
  series bytea, time timestamptz, bytes bytea NOT NULL, PRIMARY KEY (series, time)
) WITH (autovacuum_vacuum_scale_factor = 0.05, toast.autovacuum_vacuum_scale_factor = 0.05);

-- Series that grow for years: weather runs, availability, models, and what has been read of files.
CREATE TABLE pampero_store.history (LIKE pampero_store.entry INCLUDING ALL);

CREATE TABLE pampero_store.reading (
  LIKE pampero_store.entry INCLUDING ALL,
  site text COLLATE "C" NOT NULL,
  power double precision,
  setpoint double precision,
  ghi double precision,
  dni double precision,
  dhi double precision,
  gti double precision,
  satellite_ghi double precision,
  reflectance double precision,
  temperature double precision,
  wind_speed double precision,
  wind_direction double precision
);
CREATE INDEX ON pampero_store.reading (site, time);

-- A day's card. `numbers` has 13 for each lead, in the order of the view.
CREATE TABLE pampero_store.score (
  LIKE pampero_store.entry INCLUDING ALL,
  site text COLLATE "C" NOT NULL,
  variable text COLLATE "C" NOT NULL,
  method text NOT NULL,
  truth text NOT NULL,
  reference text NOT NULL,
  numbers double precision[] NOT NULL
) WITH (autovacuum_vacuum_scale_factor = 0.05, toast.autovacuum_vacuum_scale_factor = 0.05);

-- Here and below, `|| '{}'` unpacks a compressed array once, and not for each subscript.
CREATE VIEW pampero.forecast_editions AS
SELECT f.site, f.variable, f.method, f.issue_time, s.valid_time, s.mean,
       nullif(s.lower, 'NaN') AS lower,
       nullif(s.upper, 'NaN') AS upper,
       nullif(q.numbers[at + array_position(f.levels, 0.05)], 'NaN') AS "q0.05",
       nullif(q.numbers[at + array_position(f.levels, 0.1)], 'NaN') AS "q0.1",
       nullif(q.numbers[at + array_position(f.levels, 0.25)], 'NaN') AS "q0.25",
       nullif(q.numbers[at + array_position(f.levels, 0.5)], 'NaN') AS "q0.5",
       nullif(q.numbers[at + array_position(f.levels, 0.75)], 'NaN') AS "q0.75",
       nullif(q.numbers[at + array_position(f.levels, 0.9)], 'NaN') AS "q0.9",
       nullif(q.numbers[at + array_position(f.levels, 0.95)], 'NaN') AS "q0.95",
       nullif(f.fallback, '') AS fallback,
       nullif(s.potential, 'NaN') AS potential,
       nullif(f.notice, '') AS notice,
       f.known_time, f.created_time, f.levels,
       array_replace(q.numbers[at + 1 : at + cardinality(f.levels)], 'NaN', NULL) AS quantiles
FROM pampero_store.forecast f,
     LATERAL (SELECT f.quantiles || '{}'::real[] AS numbers OFFSET 0) q,
     unnest(f.valid_time, f.mean, f.lower, f.upper, f.potential)
       WITH ORDINALITY s (valid_time, mean, lower, upper, potential, place),
     LATERAL (SELECT (s.place::integer - 1) * cardinality(f.levels) AS at) first;

CREATE VIEW pampero.forecasts AS
SELECT * FROM pampero.forecast_editions e
WHERE NOT EXISTS (
  SELECT FROM pampero_store.forecast later
  WHERE (later.site, later.variable, later.issue_time) = (e.site, e.variable, e.issue_time)
    AND later.created_time > e.created_time);

CREATE VIEW pampero.readings AS
SELECT site, time, power, setpoint, ghi, dni, dhi, gti, satellite_ghi, reflectance, temperature,
       wind_speed, wind_direction
FROM pampero_store.reading;

CREATE VIEW pampero.scores AS
SELECT s.site, s.variable, s.method, s.truth, (s.time AT TIME ZONE 'UTC')::date AS day,
       n[at + 1] AS lead_minutes,
       n[at + 2]::bigint AS pairs,
       n[at + 3] AS mean_measured,
       n[at + 4] AS mbd,
       n[at + 5] AS mae,
       n[at + 6] AS rmse,
       nullif(s.reference, '') AS reference,
       n[at + 7]::bigint AS reference_pairs,
       nullif(n[at + 8], 'NaN') AS reference_rmse,
       nullif(n[at + 9], 'NaN') AS skill_pct,
       nullif(n[at + 10], 'NaN') AS pinball,
       nullif(n[at + 11], 'NaN') AS crps,
       nullif(n[at + 12], 'NaN') AS coverage95_pct,
       nullif(n[at + 13], 'NaN') AS width95
FROM pampero_store.score s,
     LATERAL (SELECT s.numbers || '{}'::double precision[] AS n OFFSET 0) unpacked,
     generate_series(0, cardinality(n) - 1, 13) at
