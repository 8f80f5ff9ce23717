# PayPal's activity download and monthly statement, in English or German. Both are the account's ledger, in which only
# some rows are sales.
layouts:
  - title: PayPal's activity
    header: [Date, Time, TimeZone, Type, Currency, Gross, Fee, Net, Transaction ID]
    other_names:
      Date: [Datum]
      Time: [Uhrzeit]
      TimeZone: [Zeitzone]
      Type: [Typ, Description, Beschreibung]
      Currency: [Währung]
      Gross: [Brutto]
      Fee: [Gebühr, Entgelt]
      Net: [Netto]
      Transaction ID: [Transaktionscode]
      Reference Txn ID: [Zugehöriger Transaktionscode]
      From Email Address: [Absender E-Mail-Adresse]
      Balance Impact: [Auswirkung auf Guthaben]
    missing:
      Reference Txn ID: refunds and chargebacks do not name their orders
    timezone: TimeZone
    # CST (Chicago or China) and IST (India, Ireland or Israel) are not here, so the import asks.
    zones:
      HST: "-10:00"
      AKST: "-09:00"
      AKDT: "-08:00"
      PST: "-08:00"
      PDT: "-07:00"
      MST: "-07:00"
      MDT: "-06:00"
      CDT: "-05:00"
      EST: "-05:00"
      EDT: "-04:00"
      BRT: "-03:00"
      WET: "+00:00"
      WEST: "+01:00"
      BST: "+01:00"
      CET: "+01:00"
      MEZ: "+01:00"
      CEST: "+02:00"
      MESZ: "+02:00"
      EET: "+02:00"
      SAST: "+02:00"
      EEST: "+03:00"
      ICT: "+07:00"
      AWST: "+08:00"
      HKT: "+08:00"
      SGT: "+08:00"
      JST: "+09:00"
      KST: "+09:00"
      ACST: "+09:30"
      AEST: "+10:00"
      ACDT: "+10:30"
      AEDT: "+11:00"
      NZST: "+12:00"
      NZDT: "+13:00"
    define:
      time: '"Date"::date + "Time"::time'
      word: replace(lower("Type"), chr(160), ' ')
      kind: >-
        case when word in ('express checkout payment', 'website payment', 'general payment', 'mobile payment',
          'subscription payment', 'preapproved payment bill user payment', 'pre-approved payment bill user payment',
          'direct credit card payment', 'virtual terminal payment', 'paypal here payment', 'ebay auction payment',
          'donation payment', 'paypal express-zahlung', 'website-zahlung', 'allgemeine zahlung', 'handyzahlung',
          'abonnementzahlung', 'zahlung im einzugsverfahren mit zahlungsrechnung') then 'payment'
        when word in ('payment refund', 'instant payment review (ipr) reversal', 'rückzahlung') then 'refund'
        when word = 'payment reversal' then 'claim'
        when word = 'chargeback' then 'chargeback'
        when word = 'chargeback reversal' then 'won' end
      # A statement has no Status, and only rows that moved money. A refunded payment has its refund in another row.
      state: >-
        case when Status is null or lower(Status) in ('completed', 'cleared', 'held', 'refunded', 'partially refunded',
          'reversed', 'abgeschlossen') then 'completed'
        when lower(Status) in ('pending', 'unclaimed', 'uncleared', 'ausstehend') then 'pending'
        when lower(Status) in ('denied', 'failed', 'canceled', 'cancelled', 'expired', 'abgelehnt', 'storniert')
          then 'failed' end
    leave_out:
      - { when: word = 'shopping cart item', why: "an item of a payment, whose own row has the total" }
      - when: Gross < 0 and (kind = 'payment' or regexp_matches(word, '^(mass pay|postage) payment$|debit card'))
        why: a payment that the account made
      - when: Gross > 0 and kind = 'refund'
        why: a refund of a payment that the account made
      - when: >-
          kind is null and (regexp_matches(word, '\b(deposit|withdrawal|currency conversion|hold|release|authori[sz]ation|fee)\b')
          or regexp_matches(word, 'bankgutschrift|gutschrift auf kreditkarte|abbuchung|umrechnung|einbehaltung|autorisierung|gebühr')
          or regexp_matches(word, '^(order|(invoice|request) (sent|received)|invoice item|tax collected by partner)$'))
        why: not a sale
        by: '"Type"'
      - { when: kind = 'payment' and state = 'pending', why: a payment that is still pending }
      - { when: lower("Balance Impact") = 'memo' and state <> 'failed', why: "a memo, which moves no money", by: '"Type"' }
    refuse:
      - { when: kind is null, why: the preset does not know whether this type is a sale, by: '"Type"' }
      - { when: state is null, why: the preset does not know this status, by: Status }
      - when: (kind in ('claim', 'chargeback') and Gross > 0) or (kind = 'won' and Gross < 0)
        why: the preset does not know this type with an amount of this sign
        by: '"Type"'
      - { when: kind = 'won' and "Reference Txn ID" is null, why: a reversal that does not name its payment }
    events:
      - stream: orders
        when: kind = 'payment'
        fields:
          order_id: '"Transaction ID"'
          created_ts: time
          total_amount: Gross
          currency: Currency
          user_id: lower("From Email Address")
          order_status: state
          payment_method: "'paypal'"
          shipping_country: '"Country Code"'
      - stream: refunds
        when: kind <> 'payment'
        fields:
          # A chargeback and its reversal are two versions of one dispute, known by the payment that both name.
          refund_id: coalesce(if(kind in ('chargeback', 'won'), "Reference Txn ID" || ':dispute', null), "Transaction ID")
          order_id: '"Reference Txn ID"'
          created_ts: time
          updated_ts: if(kind in ('chargeback', 'won'), time, null)
          amount: abs(Gross)
          currency: Currency
          kind: if(kind = 'refund', 'refund', 'chargeback')
          status: if(kind = 'won' and state = 'completed', 'won', state)
          # The file gives no reason, and a chargeback with no verdict would count as fraud.
          is_fraud: false
