select event_date, silver_change, is_current, held_reason from {{ source('gold', 'date_status') }}
