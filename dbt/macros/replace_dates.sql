{#
  An incremental model of orders is refreshed a date at a time. Each row carries `silver_change`, a number that rises
  whenever silver changes anything on its date, so a correction is found however old its order is.
#}

{# Of `dates` (event_date, silver_change), those that this model lacks or has in another state, or that were asked for. #}
{% macro stale_dates(dates) %}
  select event_date, silver_change from {{ dates }}
  {% if is_incremental() %}
    except
    select distinct event_date, silver_change from {{ this }}
    {% if var('from_date', none) or var('to_date', none) %}
      where event_date not between {{ date_var('from_date', '-infinity') }} and {{ date_var('to_date', 'infinity') }}
    {% endif %}
  {% endif %}
{% endmacro %}

{% macro date_var(name, otherwise) -%}
  date '{{ modules.datetime.date.fromisoformat(var(name) | string) if var(name, none) else otherwise }}'
{%- endmacro %}

{# A date that has lost its last order comes as one row without an order, so that it is cleared too. #}
{% macro join_stale_dates(orders) %}
  stale {{ 'left' if is_incremental() }} join {{ orders }} using (event_date)
{% endmacro %}

{% macro get_incremental_replace_dates_sql(arg_dict) %}
  {% set target, fresh = arg_dict['target_relation'], arg_dict['temp_relation'] %}
  {% set columns = get_quoted_csv(arg_dict['dest_columns'] | map(attribute='name')) %}
  analyze {{ fresh }};
  delete from {{ target }} where event_date in (select event_date from {{ fresh }});
  {# An order can move here from a date that is held, and so is not replaced. #}
  delete from {{ target }} where order_id in (select order_id from {{ fresh }});
  insert into {{ target }} ({{ columns }}) select {{ columns }} from {{ fresh }} where order_id is not null
{% endmacro %}
