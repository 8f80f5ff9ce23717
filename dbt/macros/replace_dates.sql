{#
  An incremental model is refreshed a date at a time. Each row carries `silver_change`, a number that rises whenever
  silver changes anything on its date, so a correction is found however old it is.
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

{# A date that has lost its last row comes as one row without a key, so that it is cleared too. #}
{% macro join_stale_dates(rows) %}
  stale {{ 'left' if is_incremental() }} join {{ rows }} using (event_date)
{% endmacro %}

{% macro get_incremental_replace_dates_sql(arg_dict) %}
  {% set target, fresh, key = arg_dict['target_relation'], arg_dict['temp_relation'], arg_dict['unique_key'] %}
  {% set columns = get_quoted_csv(arg_dict['dest_columns'] | map(attribute='name')) %}
  analyze {{ fresh }};
  delete from {{ target }} where event_date in (select event_date from {{ fresh }});
  {# A row can move here from a date that is held, and so is not replaced. #}
  delete from {{ target }} where {{ key }} in (select {{ key }} from {{ fresh }});
  insert into {{ target }} ({{ columns }}) select {{ columns }} from {{ fresh }} where {{ key }} is not null
{% endmacro %}
