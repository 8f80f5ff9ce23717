with booked as (
  select event_date from {{ ref('stg_orders') }}
  union
  select event_date from {{ ref('stg_refund_entries') }}
),

calendar as (
  select generate_series(
    (select least(date '2023-01-01', min(event_date)) from booked)::timestamp,
    (select now() at time zone timezone from {{ ref('stg_settings') }}) + interval '1 year',
    interval '1 day'
  )::date as date_day
  -- An order or refund dated further ahead adds its own day, and not the years before it.
  union
  select event_date from booked
)

select
  date_day,
  extract(year from date_day)::integer as year,
  extract(quarter from date_day)::integer as quarter,
  extract(month from date_day)::integer as month,
  to_char(date_day, 'FMMonth') as month_name,
  extract(week from date_day)::integer as iso_week,
  extract(day from date_day)::integer as day_of_month,
  extract(isodow from date_day)::integer - 1 as day_of_week,
  to_char(date_day, 'FMDay') as day_name,
  extract(isodow from date_day) >= 6 as is_weekend
from calendar
