# Shopify admin: Orders > Export. The file has a row for each line item, and an order's own cells are on its first row.
layouts:
  - title: Shopify's orders export
    header: [Name, Financial Status, Currency, Total, Created at, Id]
    note: this export does not date its refunds, so they are booked on their order's date
    missing:
      Refunded Amount: partial refunds are not known, so net revenue can be too high
    leave_out:
      - { when: lower("Payment Method") like '%bogus%', why: test mode, test: true }
      - when: Total is null and "Financial Status" is null and Currency is null
        why: a further line item of an order, whose total is on its first row
    events:
      - stream: orders
        fields:
          order_id: Id
          created_ts: '"Created at"'
          total_amount: Total
          currency: Currency
          user_id: lower(Email)
          order_status: if("Cancelled at" is null, "Financial Status", 'cancelled')
          payment_method: '"Payment Method"'
          shipping_country: '"Shipping Country"'
          billing_country: '"Billing Country"'
          refunded_amount: '"Refunded Amount"'
