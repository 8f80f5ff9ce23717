# WooCommerce has no export of whole orders, so shops use its REST API, a plugin or the Analytics report. A customer is
# known by the billing email, which guests have too. A refunded_amount of 0 is sent as none, so that the status
# `refunded` alone still gives the total back.
shared:
  analytics: &analytics
    # The server puts an apostrophe before a minus sign, so that a spreadsheet does not take it for a formula.
    net: coalesce(try_cast("Net Sales" as decimal(18, 4)), ltrim("Net Sales", '''')::decimal(18, 4))
    is_refund: net < 0 or (net = 0 and ltrim("Items sold", '''')::integer <= 0)

layouts:
  - title: orders from WooCommerce's REST API
    header: [id, order_key, status, currency, total, date_created_gmt, line_items]
    missing:
      refunds: partial refunds are not known, so net revenue can be too high
    timezone: "'UTC'"
    events:
      - stream: orders
        fields:
          order_id: id
          created_ts: date_created_gmt
          updated_ts: date_modified_gmt
          total_amount: total
          currency: currency
          user_id: coalesce(lower(billing.email), nullif(customer_id, '0'))
          order_status: status
          payment_method: payment_method
          shipping_country: shipping.country
          billing_country: billing.country
          refunded_amount: nullif(-list_sum(json_extract_string(refunds::varchar, '$[*].total')::decimal(18, 4)[]), 0)

  # Order Export & Order Import by WebToffee, and Customer / Order / Coupon Export by SkyVerge.
  - title: WooCommerce's orders from an export plugin
    header: [order_id, order_date, status, shipping_tax_total, fee_total, order_total, order_currency]
    other_names:
      order_date: [date]
      refund_items: [refunded_total]
    missing:
      refund_items: partial refunds are not known, so net revenue can be too high
    define:
      # Such as `amount:5.00|reason:Late|date:2026-03-04 10:00:00;amount:…`
      refund_amounts: regexp_extract_all(refund_items, '(?:^|;)amount:([^|]*)\|', 1)::decimal(18, 4)[]
      refund_times: regexp_extract_all(refund_items, '\|date:(\d{4}-[\d :-]+)', 1)
    refuse:
      - when: refunded_total is null and not starts_with(refund_items, 'amount:')
        why: its refund_items cannot be read
    events:
      - stream: orders
        # With a row for each item, each has the whole order's total.
        repeats: first
        fields:
          order_id: order_id
          created_ts: order_date
          total_amount: order_total
          currency: order_currency
          user_id: coalesce(lower(billing_email), lower(customer_email), nullif(customer_id, '0'))
          order_status: status
          payment_method: payment_method
          shipping_country: shipping_country
          billing_country: billing_country
          refunded_amount: nullif(abs(coalesce(refunded_total, list_sum(refund_amounts))), 0)
          refunded_ts: list_max(refund_times)

  - title: WooCommerce's orders from Advanced Order Export
    header: [Order Number, Order Status, Order Date, Order Total Amount]
    other_names:
      Currency: [Order Currency]
    missing:
      Order Refund Amount: partial refunds are not known, so net revenue can be too high
    leave_out:
      - when: '"Order Status" is null and "Order Total Amount" is null'
        why: a further line item of an order, whose total is on its first row
    events:
      - stream: orders
        repeats: first
        fields:
          order_id: coalesce("Order ID", "Order Number")
          created_ts: '"Order Date"'
          total_amount: '"Order Total Amount"'
          currency: Currency
          user_id: lower("Email (Billing)")
          order_status: '"Order Status"'
          payment_method: coalesce("Payment Method", "Payment Method Title")
          shipping_country: '"Country Code (Shipping)"'
          billing_country: '"Country Code (Billing)"'
          refunded_amount: nullif(abs("Order Refund Amount"), 0)

  # Despite its name, "N. Revenue (formatted)" is the total with tax and shipping, as the shop shows it. After a refund
  # what is left follows it, as in `$50.00 $30.00`.
  - title: WooCommerce Analytics' emailed orders report
    header: [Date, "Order #", N. Revenue (formatted), Status, Items sold, Net Sales]
    other_names:
      Net Sales: [N. Revenue]
    note: refunds are booked on their order's date, and those of orders before the report's dates are not in it
    define:
      <<: *analytics
      shown: regexp_extract_all("N. Revenue (formatted)", '\d(?:[\d.,''\x{A0}\x{202F} ]*\d)?')
      amounts: >-
        list_transform(shown, lambda text: regexp_replace(text, '\D', '', 'g')::decimal(18, 0) *
          case length(regexp_extract(text, '[.,](\d\d?)$', 1)) when 2 then 0.01 when 1 then 0.1 else 1 end)
    leave_out:
      - { when: is_refund, why: "a refund without its tax, which its order's row has in full" }
    refuse:
      # The second condition finds a currency with three places, whose decimals were taken for thousands.
      - when: len(amounts) not in (1, 2) or (regexp_matches(shown[1], '[.,]\d{3}$') and net > 0 and amounts[1] >= 500 * net)
        why: its total cannot be read
        by: '"N. Revenue (formatted)"'
    events:
      - stream: orders
        fields:
          order_id: '"Order #"'
          created_ts: '"Date"'
          total_amount: amounts[1]
          order_status: Status
          refunded_amount: amounts[1] - amounts[2]

  # It has no total, so the import asks for one.
  - title: WooCommerce Analytics' orders report
    header: [Date, "Order #", Status, Customer type, Product(s), Items sold, Net Sales]
    other_names:
      Net Sales: [N. Revenue]
    note: >-
      this report has no tax or shipping, so it has no order's total; export the orders with a plugin, or accept totals
      that are too low with --preset woocommerce --map 'total_amount=Net sales'
    define: *analytics
    events:
      - stream: orders
        when: not is_refund
        fields: { order_id: '"Order #"', created_ts: '"Date"', order_status: Status }
      - stream: refunds
        when: is_refund
        repeats: sum
        fields:
          refund_id: "\"Order #\" || ':refund:' || strftime(\"Date\"::timestamp, '%Y%m%dT%H%M%S')"
          order_id: '"Order #"'
          created_ts: '"Date"'
          amount: -net
