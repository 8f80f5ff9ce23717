# Square Dashboard's two exports of transactions. They give the same ids. Neither names its currency, so the import asks.
shared:
  define: &define
    time: '"Date"::date + "Time"::time'
    event: lower("Event Type")
  unknown_event: &unknown_event
    when: event is null or event not in ('payment', 'refund')
    why: the preset does not know this event type
    by: '"Event Type"'
  order: &order
    order_id: '"Transaction ID"'
    created_ts: time
    total_amount: total
    user_id: '"Customer ID"'
    merchant_id: Location
  refund: &refund
    # A refund has no id of its own, and one sale can have several.
    refund_id: "\"Transaction ID\" || ':refund:' || strftime(time, '%Y%m%dT%H%M%S')"
    order_id: '"Transaction ID"'
    created_ts: time
    amount: -total

layouts:
  - title: Square's transactions
    header: [Date, Time, Time Zone, Gross Sales, Net Sales, Tax, Tip, Total Collected, Transaction ID, Event Type]
    note: tips and sales of gift cards are not in the totals; a gift card counts when it is spent
    timezone: '"Time Zone"'
    define:
      <<: *define
      total: '"Total Collected" - coalesce(Tip, 0) - coalesce("Gift Card Sales", 0)'
      state: coalesce(lower("Transaction Status"), 'complete')
      is_void: state in ('voided', 'canceled', 'cancelled', 'declined', 'denied', 'failed')
    leave_out:
      - { when: total = 0 and "Gift Card Sales" <> 0, why: "only a gift card, which counts when it is spent" }
    refuse:
      - *unknown_event
      - when: not is_void and state not in ('complete', 'completed', 'partially paid')
        why: the preset does not know this status
        by: '"Transaction Status"'
    events:
      - stream: orders
        when: event = 'payment'
        fields:
          <<: *order
          order_status: state
          payment_method: >-
            case when Card <> 0 then 'card' when Cash <> 0 then 'cash' when "Square Gift Card" <> 0 then 'gift_card'
            when "Cash App" <> 0 then 'cash_app' when "Other Tender" <> 0 then 'other' end
      - stream: refunds
        when: event = 'refund'
        repeats: sum
        fields:
          <<: *refund
          status: if(is_void, 'canceled', null)
          reason: '"Refund Reason"'

  - title: Square's item details
    header: [Date, Time, Time Zone, Item, Qty, Gross Sales, Net Sales, Tax, Transaction ID, Event Type]
    note: >-
      this file has only items, so the totals can lack service charges, and refunds of an amount rather than of an item;
      the transactions export has them
    timezone: '"Time Zone"'
    define:
      <<: *define
      total: '"Net Sales" + coalesce(Tax, 0)'
    leave_out:
      - { when: lower("Itemization Type") like '%gift card%', why: "a gift card, which counts when it is spent" }
    refuse: [*unknown_event]
    events:
      - stream: orders
        when: event = 'payment'
        repeats: sum
        fields:
          <<: *order
          payment_method: if("Card Brand" is null, null, 'card')
      - { stream: refunds, when: event = 'refund', repeats: sum, fields: *refund }
