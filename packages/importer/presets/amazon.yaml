# Amazon Seller Central. The two order reports have a row for each item and no refunds, which are in the transaction
# report. Amazon leaves an amount of 0 empty.
shared:
  define: &define
    # An item's price is for its whole quantity. A discount has a minus sign in some reports and none in others.
    price: >-
      coalesce("item-price", 0) + coalesce("shipping-price", 0) + coalesce("gift-wrap-price", 0)
      - abs(coalesce("item-promotion-discount", 0)) - abs(coalesce("ship-promotion-discount", 0))
    tax: coalesce("item-tax", 0) + coalesce("shipping-tax", 0) + coalesce("gift-wrap-tax", 0)
    is_tax_on_top: currency in ('USD', 'CAD')
    is_tax_included: currency in ('EUR', 'GBP', 'SEK', 'PLN', 'JPY', 'INR', 'AED', 'SAR')
    total: price + if(is_tax_on_top, tax, 0)
  unknown_tax: &unknown_tax
    when: tax <> 0 and not (is_tax_on_top or is_tax_included)
    why: the preset does not know whether this marketplace's prices include their tax
    by: currency
  note: &note this report has no refunds; import the transaction report for those

layouts:
  - title: Amazon's All Orders report
    header: [amazon-order-id, purchase-date, order-status, sales-channel, currency, item-price, item-tax]
    note: *note
    define:
      <<: *define
      is_cancelled: lower("order-status") in ('cancelled', 'canceled')
      is_item_cancelled: coalesce(lower("item-status"), '') in ('cancelled', 'canceled')
      # A cancelled order has lost its prices and its currency, and must still replace its earlier version.
      channel_currency: >-
        case regexp_extract(lower("sales-channel"), '^amazon\.(?:com?\.)?(.*)$', 1)
        when 'com' then 'USD' when 'ca' then 'CAD' when 'mx' then 'MXN' when 'br' then 'BRL' when 'uk' then 'GBP'
        when 'de' then 'EUR' when 'fr' then 'EUR' when 'it' then 'EUR' when 'es' then 'EUR' when 'nl' then 'EUR'
        when 'be' then 'EUR' when 'ie' then 'EUR' when 'se' then 'SEK' when 'pl' then 'PLN' when 'tr' then 'TRY'
        when 'ae' then 'AED' when 'sa' then 'SAR' when 'eg' then 'EGP' when 'za' then 'ZAR' when 'in' then 'INR'
        when 'jp' then 'JPY' when 'sg' then 'SGD' when 'au' then 'AUD' end
    leave_out:
      - when: starts_with(lower("sales-channel"), 'non-amazon')
        why: shipped by Amazon, but not sold there
      - { when: lower("order-status") = 'pending' and "item-price" is null, why: "pending, with no price yet" }
    refuse:
      - *unknown_tax
      - when: >-
          "item-price" is null and quantity > 0 and not is_cancelled and not is_item_cancelled
          and "is-replacement-order"::boolean is not true
        why: an item that was sold has no price
    events:
      - stream: orders
        repeats: sum
        fields:
          order_id: '"amazon-order-id"'
          created_ts: '"purchase-date"'
          updated_ts: '"last-updated-date"'
          total_amount: if(is_item_cancelled and not is_cancelled, 0, total)
          currency: coalesce(currency, channel_currency)
          order_status: '"order-status"'
          shipping_country: '"ship-country"'

  - title: Amazon's order report
    header: [order-id, order-item-id, purchase-date, payments-date, currency, item-price, item-tax, shipping-price]
    note: *note
    missing:
      item-promotion-discount: promotions are not known, so the totals can be too high
    define: *define
    refuse: [*unknown_tax]
    events:
      - stream: orders
        repeats: sum
        fields:
          order_id: '"order-id"'
          created_ts: '"purchase-date"'
          total_amount: total
          currency: currency
          user_id: lower("buyer-email")
          shipping_country: '"ship-country"'
          billing_country: '"bill-country"'

  # Payments > Reports Repository. Its currency is only in a title row, so the import asks.
  - title: Amazon's transaction report
    header: [date/time, settlement id, type, order id, product sales, selling fees, total]
    other_names:
      shipping credits: [postage credits]
    timezone: nullif(regexp_extract("date/time", zone_pattern, 1), '')
    zones: { PST: "-08:00", PDT: "-07:00", BST: "+01:00", CET: "+01:00", CEST: "+02:00", JST: "+09:00" }
    define:
      zone_pattern: "' ([A-Z]{3,4}(?:[+-][\\d:]+)?)$'"
      time: regexp_replace("date/time", zone_pattern, '')
      kind: >-
        case when lower(type) in ('refund', 'refund_retrocharge') then 'refund'
        when lower(type) in ('chargeback refund', 'a-to-z guarantee claim') then 'chargeback' end
      # What the buyer got back. The column `total` is after Amazon's fees and the tax that Amazon withholds.
      given_back: >-
        -(coalesce("product sales", 0) + coalesce("product sales tax", 0) + coalesce("shipping credits", 0)
        + coalesce("shipping credits tax", 0) + coalesce("gift wrap credits", 0) + coalesce("giftwrap credits tax", 0)
        + coalesce("Regulatory Fee", 0) + coalesce("Tax On Regulatory Fee", 0) + coalesce("promotional rebates", 0)
        + coalesce("promotional rebates tax", 0) + coalesce("sales tax collected", 0))
    leave_out:
      - when: lower(type) in ('order', 'order_retrocharge')
        why: a shipment of an order; import the All Orders report for the orders
      - { when: kind is null and given_back = 0, why: not a refund, by: type }
    refuse:
      - { when: kind is null, why: the preset does not know this type, by: type }
    events:
      - stream: refunds
        repeats: sum
        fields:
          # A refund has no id of its own, and its items have one time.
          refund_id: "\"order id\" || ':' || kind || ':' || time"
          order_id: '"order id"'
          created_ts: time
          amount: given_back
          kind: kind
          is_fraud: false
