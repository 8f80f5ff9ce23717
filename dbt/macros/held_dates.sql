{% macro held_dates() -%}
  select event_date from {{ source('gold', 'date_status') }} where held_reason is not null
{%- endmacro %}
