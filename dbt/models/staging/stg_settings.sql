select timezone, currency from {{ source('gold', 'settings') }}
