{#
  Where two queries of event_date, currency and `figures` disagree on a settled date. A missing row counts as zeros.
  After a partial build the marts can be newer than the copies of gold, and such dates are left out too.
#}
{% macro differences_from_gold(marts, gold, figures) %}
  with marts as ({{ marts }}), gold as ({{ gold }})

  select
    event_date,
    currency
    {%- for figure in figures %},
    marts.{{ figure }} as marts_{{ figure }},
    gold.{{ figure }} as gold_{{ figure }}
    {%- endfor %}
  from marts
  full join gold using (event_date, currency)
  join {{ ref('stg_settled_dates') }} as settled using (event_date)
  where (
    {%- for figure in figures %}
    coalesce(marts.{{ figure }}, 0) <> coalesce(gold.{{ figure }}, 0){{ ' or' if not loop.last }}
    {%- endfor %}
  )
  {%- for fact in ['fact_orders', 'fact_refunds'] %}
  and not exists (
    select from {{ ref(fact) }} as fact
    where fact.event_date = settled.event_date and fact.silver_change <> settled.silver_change
  )
  {%- endfor %}
{% endmacro %}
