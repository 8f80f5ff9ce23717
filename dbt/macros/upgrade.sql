{#
  Brings up to date the tables of a release that had no `is_void` and no refund entries. They cannot be built afresh,
  since only they have a held date's last good rows. Each hook runs in its model's transaction, so a reader never sees
  half of an upgrade.
#}

{% macro lacks_is_void() %}
  {{ return(is_incremental() and 'is_void' not in adapter.get_columns_in_relation(this) | map(attribute='name') | list) }}
{% endmacro %}

{#
  A `silver_change` of 0 has every date copied again, a held one when it is released. Until then a held order takes
  what silver now makes of it, unless its status has changed since; then it stays as void as that release found it.
#}
{% macro upgrade_stg_orders() %}
  {% if lacks_is_void() %}
    alter table {{ this }} add is_void boolean;
    update {{ this }}
    set silver_change = 0, is_void = coalesce(order_status in ('cancelled', 'canceled') or payment_outcome = 'failed', false);
    update {{ this }} as kept
    set is_void = silver.is_void, payment_outcome = silver.payment_outcome
    from {{ source('silver', 'orders_enriched') }} as silver
    where silver.order_id = kept.order_id
      and lower(silver.order_status) is not distinct from kept.order_status
      and kept.event_date in ({{ held_dates() }});
    update {{ this }} as kept
    set shipping_country = {{ respelled('shipping_country') }}, billing_country = {{ respelled('billing_country') }}
    from {{ source('silver', 'orders_enriched') }} as silver
    where silver.order_id = kept.order_id and kept.event_date in ({{ held_dates() }})
  {% endif %}
{% endmacro %}

{# Silver's spelling of a kept value, where only the case differs. #}
{% macro respelled(column) -%}
  case when upper(kept.{{ column }}) = silver.{{ column }} then silver.{{ column }} else kept.{{ column }} end
{%- endmacro %}

{# stg_orders has every row, the held ones too. #}
{% macro upgrade_fact_orders() %}
  {% if lacks_is_void() %}
    truncate {{ this }};
    alter table {{ this }} add is_void boolean, add void_amount numeric(18, 4)
  {% endif %}
{% endmacro %}

{#
  The held dates whose orders were kept from before there were refund entries, and whose refund events still add up to
  gold's last good figures. Their entries are good too, and without them the date's net revenue would be too high.
#}
{% macro held_dates_with_good_refunds() %}
  select event_date from {{ ref('stg_orders') }} where event_date in ({{ held_dates() }})
  except
  select event_date
  from (
    select event_date, currency, amount from {{ source('silver', 'refund_entries_enriched') }} where entry_type = 'booking'
    union all
    select event_date, currency, -total_refund_amount from {{ source('gold', 'fraud_summary') }}
  ) as differences
  group by event_date, currency having sum(amount) <> 0
{% endmacro %}
