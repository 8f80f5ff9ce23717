# Stripe's dashboard exports are in major units, and its JSON is in minor units. In all of them an order's id is the
# payment intent's, else the charge's, and a dispute's id is the charge's with `:dispute`, so that they meet.
shared:
  define: &define
    # The layout defines `dispute_status`, `row_id`, `time` and `state`.
    takes_money: dispute_status in ('needs_response', 'under_review', 'won', 'lost')
    takes_none: starts_with(dispute_status, 'warning_') or dispute_status in ('prevented', 'charge_refunded')
    # Two versions of one id must not have the same time, and Stripe's times are whole seconds or minutes.
    tie_break: (md5_number_lower(row_id) % 99000)::bigint + 2
    # Just before the attempt's own time, so that a payment in the same second outranks it, and a failure outranks `pending`.
    unpaid_version: time - to_microseconds(tie_break + if(state = 'pending', 100000, 0))
  inquiry: &inquiry
    when: takes_none
    why: an inquiry or a prevented dispute, which takes no money
  unknown_dispute: &unknown_dispute
    when: not (takes_money or takes_none)
    why: the preset does not know whether a dispute of this status takes money
    by: dispute_status

  json: &json
    timezone: "'UTC'"
    # An event holds its object under `data.object`.
    other_names:
      amount: [data.object.amount]
      amount_captured: [data.object.amount_captured]
      amount_received: [data.object.amount_received]
      amount_refunded: [data.object.amount_refunded]
      balance_transactions.1.created: [data.object.balance_transactions.1.created]
      billing_details.address.country: [data.object.billing_details.address.country]
      captured: [data.object.captured]
      charge: [data.object.charge]
      charge.id: [data.object.charge.id]
      currency: [data.object.currency]
      customer: [data.object.customer]
      customer.id: [data.object.customer.id]
      last_payment_error: [data.object.last_payment_error]
      latest_charge: [data.object.latest_charge]
      latest_charge.amount_refunded: [charges.data.0.amount_refunded]
      latest_charge.id: [charges.data.0.id, data.object.charges.data.0.id]
      outcome.risk_score: [data.object.outcome.risk_score]
      payment_intent: [data.object.payment_intent]
      payment_intent.id: [data.object.payment_intent.id]
      payment_method_details.card.three_d_secure.result: [data.object.payment_method_details.card.three_d_secure.result]
      payment_method_details.type:
        - data.object.payment_method_details.type
        - latest_charge.payment_method_details.type
      reason: [data.object.reason]
      refunded: [data.object.refunded]
      refunds.data.0.created: [data.object.refunds.data.0.created]
      shipping.address.country: [data.object.shipping.address.country]
      status: [data.object.status]
    define:
      <<: *define
      row_id: id
      kind: if(object = 'event', data.object.object, object)
      own_id: if(object = 'event', data.object.id, id)
      seconds: if(object = 'event', data.object.created, created)::bigint
      time: make_timestamp(seconds * 1000000)
      event_time: if(object = 'event', make_timestamp(created::bigint * 1000000), null)
      # Of events in one second, the one that has got further is the later.
      event_version: event_time + to_microseconds(progress * 100000 + tie_break)
      progress: >-
        case when kind = 'payment_intent' then 0 when amount_refunded > 0 then 3
        when status in ('succeeded', 'failed', 'canceled', 'won', 'lost') then 2 else 1 end
      unit: >-
        case when upper(currency) in ('BIF', 'CLP', 'DJF', 'GNF', 'JPY', 'KMF', 'KRW', 'MGA', 'PYG', 'RWF', 'VND', 'VUV',
          'XAF', 'XOF', 'XPF') then 1.000
        when upper(currency) in ('BHD', 'JOD', 'KWD', 'OMR', 'TND') then 0.001 else 0.010 end
      # A reference is an id, or the whole object if the request expanded it.
      charge_id: >-
        case kind when 'charge' then own_id when 'payment_intent' then coalesce(latest_charge.id, latest_charge)
        else coalesce(charge.id, charge) end
      sale_id: if(kind = 'payment_intent', own_id, coalesce(payment_intent.id, payment_intent, charge_id))
      is_sale: kind in ('charge', 'payment_intent')
      dispute_status: if(kind = 'dispute', status, null)
      state: >-
        case when status = 'failed' or (status = 'requires_payment_method' and last_payment_error::varchar is not null)
          then 'failed'
        when status = 'canceled' or (status = 'succeeded' and not captured::boolean and refunded::boolean) then 'canceled'
        when status = 'requires_capture' or (status = 'succeeded' and not captured::boolean) then 'uncaptured'
        when status in ('pending', 'processing') then 'pending' else status end
      refund_total: coalesce(amount_refunded::bigint, latest_charge.amount_refunded::bigint, 0)
      taken: if(state = 'succeeded', coalesce(amount_captured::bigint, amount_received::bigint, amount::bigint), amount::bigint)
      # Before API version 2025-03-31, Stripe books the whole authorisation and refunds what was not captured.
      released: amount::bigint - taken
      is_release_refunded: >-
        released > 0 and refund_total >= released and not (refunded::boolean is true and refund_total = taken)
      total: if(is_release_refunded, amount::bigint, taken) * unit
      refund_time: make_timestamp(refunds.data."0".created::bigint * 1000000)
    leave_out:
      - { when: livemode::boolean is false or data.object.livemode::boolean is false, why: test mode, test: true }
      - when: not is_sale and kind not in ('refund', 'dispute', 'radar.early_fraud_warning')
        why: not a charge, a refund or a dispute
        by: kind
      - { when: is_sale and state = 'uncaptured', why: authorised but not captured }
      - when: kind = 'payment_intent' and (starts_with(state, 'requires_') or (state = 'canceled' and charge_id is null))
        why: no payment was made
      - *inquiry
    refuse:
      - *unknown_dispute
      - { when: amount <> trunc(amount::double), why: "its amount has a fraction, so it is not in Stripe's minor units" }
      - when: is_sale and state not in ('succeeded', 'pending', 'failed', 'canceled')
        why: the preset does not know this status
        by: state
      - when: is_sale and is_release_refunded and refund_total > released and refund_total <= taken and time >= date '2025-03-31'
        why: it is partly captured and partly refunded, and whether amount_refunded includes the rest depends on the API version
    events:
      - stream: orders
        when: is_sale
        fields:
          order_id: sale_id
          created_ts: time
          # A charge outranks its intent, which may lack the refunds.
          updated_ts: >-
            case when state <> 'succeeded' then unpaid_version
            when object = 'event' then event_version
            when kind = 'payment_intent' then time - interval 1 microsecond
            else greatest(time, refund_time) end
          total_amount: total
          currency: upper(currency)
          user_id: coalesce(customer.id, customer)
          order_status: state
          payment_method: payment_method_details.type
          shipping_country: shipping.address.country
          billing_country: billing_details.address.country
          refunded_amount: if(state = 'succeeded', refund_total * unit, null)
          refunded_ts: if(refund_total > 0, coalesce(refund_time, if(type = 'charge.refunded', event_time, null)), null)
      - stream: payments
        when: is_sale and charge_id is not null
        fields:
          payment_id: charge_id
          order_id: sale_id
          user_id: coalesce(customer.id, customer)
          created_ts: time
          updated_ts: coalesce(event_version, if(kind = 'payment_intent', time - interval 1 microsecond, null))
          payment_outcome: if(state = 'canceled', 'failed', state)
          amount: total
          payment_method: payment_method_details.type
          is_3ds_authenticated: payment_method_details.card.three_d_secure.result = 'authenticated'
          payment_risk_score: outcome.risk_score::double / 100
      - stream: refunds
        when: kind in ('refund', 'dispute')
        fields:
          refund_id: if(kind = 'dispute', charge_id || ':dispute', own_id)
          order_id: sale_id
          created_ts: time
          # A won dispute's second balance transaction gives the money back.
          updated_ts: >-
            coalesce(event_version, if(status = 'won', make_timestamp(balance_transactions."1".created::bigint * 1000000), null))
          amount: amount::bigint * unit
          currency: upper(currency)
          kind: if(kind = 'dispute', 'chargeback', 'refund')
          status: status
          reason: reason
          is_fraud: reason is not distinct from 'fraudulent'
      - stream: labels
        when: kind = 'radar.early_fraud_warning'
        fields: { order_id: sale_id, created_ts: time, is_fraud: true }

layouts:
  - title: Stripe's payments export
    header: [id, Created date (UTC), Amount, Amount Refunded, Currency, Status]
    other_names:
      Created date (UTC): [Created (UTC)]
    missing:
      PaymentIntent ID: >-
        each charge is an order under its own id, and would count twice beside a file that has payment intents;
        export all columns
      Dispute Status: disputes are not known, so net revenue can be too high; export all columns
      Mode: test payments cannot be told from live ones
      Refunded date (UTC): refunds are booked on their order's date
    timezone: "'UTC'"
    define:
      <<: *define
      row_id: coalesce(id, "PaymentIntent ID")
      sale_id: coalesce("PaymentIntent ID", id)
      time: '"Created date (UTC)"::timestamp'
      word: replace(lower(Status), ' ', '_')
      dispute_status: replace(lower("Dispute Status"), ' ', '_')
      state: >-
        case when word in ('failed', 'blocked') then 'failed'
        when word in ('pending', 'processing') then 'pending'
        when word in ('canceled', 'cancelled') or (word = 'refunded' and not Captured::boolean) then 'canceled'
        when word in ('uncaptured', 'requires_capture') or (word in ('paid', 'succeeded') and not Captured::boolean)
          then 'uncaptured'
        when word in ('paid', 'succeeded', 'refunded', 'partially_refunded', 'partial_refund')
          or (starts_with(word, 'dispute') and dispute_status is not null) then 'succeeded' end
    leave_out:
      - { when: lower(Mode) = 'test', why: test mode, test: true }
      - { when: state = 'uncaptured', why: authorised but not captured }
      - when: starts_with(word, 'requires_') or word = 'incomplete' or (id is null and state in ('canceled', 'failed'))
        why: no payment was made
    refuse:
      - { when: state is null, why: the preset does not know this status, by: Status }
      - *unknown_dispute
      - when: if(takes_money and lower("Converted Currency") <> lower(Currency), abs("Disputed Amount") <> Amount, false)
        why: the file does not say in which of its two currencies the disputed amount is
    events:
      - stream: orders
        fields:
          order_id: sale_id
          created_ts: time
          # A refunded payment outranks its row in an earlier export.
          updated_ts: if(state = 'succeeded', greatest(time, "Refunded date (UTC)"::timestamp), unpaid_version)
          total_amount: Amount
          currency: upper(Currency)
          user_id: '"Customer ID"'
          order_status: state
          payment_method: '"Payment Source Type"'
          shipping_country: '"Shipping Address Country"'
          billing_country: '"Card Address Country"'
          refunded_amount: if(state = 'succeeded', "Amount Refunded", null)
          refunded_ts: '"Refunded date (UTC)"::timestamp'
      - stream: payments
        fields:
          payment_id: id
          order_id: sale_id
          user_id: '"Customer ID"'
          created_ts: time
          payment_outcome: if(state = 'canceled', 'failed', state)
          amount: Amount
          payment_method: '"Payment Source Type"'
      - stream: refunds
        when: takes_money
        fields:
          refund_id: id || ':dispute'
          order_id: sale_id
          created_ts: coalesce("Dispute Date (UTC)"::timestamp, time)
          amount: abs("Disputed Amount")
          currency: upper(Currency)
          kind: "'chargeback'"
          status: dispute_status
          reason: '"Dispute Reason"'
          is_fraud: lower("Dispute Reason") is not distinct from 'fraudulent'

  - title: Stripe's disputes export
    header: [id, Dispute Created (UTC), Dispute Amount, Dispute Currency, Charge ID, Reason, Status]
    other_names:
      Payment Intent: [PaymentIntent ID]
    missing:
      Payment Intent: a dispute names its order by the charge's id
    timezone: "'UTC'"
    define:
      <<: *define
      dispute_status: coalesce(replace(lower(Status), ' ', '_'), '')
    leave_out: [*inquiry]
    refuse: [*unknown_dispute]
    events:
      - stream: refunds
        fields:
          refund_id: "\"Charge ID\" || ':dispute'"
          order_id: coalesce("Payment Intent", "Charge ID")
          created_ts: '"Dispute Created (UTC)"'
          amount: abs("Dispute Amount")
          currency: upper("Dispute Currency")
          kind: "'chargeback'"
          status: dispute_status
          reason: Reason
          is_fraud: lower(Reason) is not distinct from 'fraudulent'

  # The itemised balance report, and under its other names the dashboard's export of all activity.
  - title: Stripe's balance transactions
    header: [balance_transaction_id, created_utc, currency, gross, fee, net, reporting_category, source_id]
    other_names:
      balance_transaction_id: [id]
      created_utc: [Created (UTC), Created date (UTC)]
      gross: [Amount]
      reporting_category: [Type]
      source_id: [Source]
    missing:
      payment_intent_id: >-
        each charge is an order under its own id, and orders, refunds and disputes would count twice beside another
        kind of Stripe's exports
      customer_facing_amount: amounts are in the currency of the balance, whatever the customer paid in
    timezone: "'UTC'"
    define:
      category: lower(reporting_category)
      names_charge: regexp_matches(source_id, '^(ch|py)_')
      kind: >-
        case when category in ('charge', 'payment') then 'charge'
        when category in ('refund', 'payment_refund', 'partial_capture_reversal') then 'refund'
        when category = 'refund_failure' and not names_charge then 'failed'
        when category in ('dispute', 'dispute_reversal') or (category = 'adjustment' and regexp_matches(source_id, '^d[pu]_'))
          then if(gross < 0, 'dispute', 'won') end
      charge: coalesce(charge_id, if(names_charge, source_id, null))
      sale_id: coalesce(payment_intent_id, charge)
      time: created_utc::timestamp
      is_converted: customer_facing_amount is not null and customer_facing_currency is not null
      money: abs(if(is_converted, customer_facing_amount, gross))
      money_currency: upper(if(is_converted, customer_facing_currency, currency))
    leave_out:
      - when: >-
          regexp_matches(category, '^(payout|transfer|topup|reserve|advance|contribution|issuing_)|(^|_)fee$|reserved_funds$')
          or category in ('tax', 'network_cost')
        why: not a sale
        by: category
    refuse:
      - { when: kind is null, why: the preset does not know this kind of transaction, by: category }
      - { when: "(kind = 'charge' and gross < 0) or (kind = 'refund' and gross > 0)", why: its amount has the wrong sign }
    events:
      - stream: orders
        when: kind = 'charge'
        fields:
          order_id: sale_id
          created_ts: coalesce(charge_created_utc::timestamp, time)
          # The payments export outranks it, as that knows more of the order.
          updated_ts: coalesce(charge_created_utc::timestamp, time) - interval 1 microsecond
          total_amount: money
          currency: money_currency
          user_id: customer_id
          order_status: "'succeeded'"
          payment_method: payment_method_type
          shipping_country: shipping_address_country
          billing_country: card_address_country
      - stream: payments
        when: kind = 'charge'
        fields:
          payment_id: charge
          order_id: sale_id
          user_id: customer_id
          created_ts: coalesce(charge_created_utc::timestamp, time)
          payment_outcome: "'succeeded'"
          amount: money
          payment_method: payment_method_type
      - stream: refunds
        when: kind <> 'charge'
        fields:
          refund_id: >-
            case when kind in ('dispute', 'won') then coalesce(charge || ':dispute', source_id)
            when names_charge then balance_transaction_id else source_id end
          order_id: sale_id
          created_ts: time
          updated_ts: if(kind in ('failed', 'won'), time, null)
          amount: money
          currency: money_currency
          kind: if(kind in ('dispute', 'won'), 'chargeback', 'refund')
          status: if(kind in ('failed', 'won'), kind, null)
          reason: dispute_reason
          is_fraud: dispute_reason is not distinct from 'fraudulent'

  - <<: *json
    title: Stripe's events
    header: [id, object, created, type, data.object.object]
    values: { object: [event] }

  - <<: *json
    title: Stripe's payment intents
    header: [id, object, created, amount, currency, status]
    values: { object: [payment_intent] }
    note: >-
      an intent holds no disputes, and no refunds unless latest_charge is expanded; nor does it replace an order that one
      of its charges gave, even a failed one; a list of charges is better

  - <<: *json
    title: Stripe's charges, refunds and disputes
    header: [id, object, created, amount, currency]
    values: { object: [charge, refund, dispute] }
    note: a charge does not hold its dispute, so disputes count only if they are imported too
