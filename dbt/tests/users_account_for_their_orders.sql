select *
from (select coalesce(sum(total_orders), 0) as in_dim_users from {{ ref('dim_users') }}) as users,
  (select count(user_id) as in_fact_orders from {{ ref('fact_orders') }}) as orders
where in_dim_users <> in_fact_orders
