{# Silver no longer has a held date's last good rows, so a table that is built afresh would lose that date. #}
{% macro refuse_refresh_while_held() %}
  {% if execute and should_full_refresh() and load_relation(this) %}
    {% set held = run_query(held_dates() ~ ' order by 1').columns[0].values() %}
    {% if held %}
      {{ exceptions.raise_compiler_error(
        'a full refresh would drop ' ~ held | length ~ ' held dates, the first being ' ~ held[0] ~ ': see `weir status`'
      ) }}
    {% endif %}
  {% endif %}
{% endmacro %}
