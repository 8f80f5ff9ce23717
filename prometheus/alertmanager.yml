route:
  receiver: ticket
  group_by: [alertname, component]
  routes:
    - matchers: ['severity="critical"']
      receiver: page
      group_wait: 10s
      repeat_interval: 1h
    - matchers: ['severity="warning"']
      receiver: ticket
      group_wait: 1m
      repeat_interval: 12h

inhibit_rules:
  - source_matchers: ['severity="critical"']
    target_matchers: ['severity="warning"']
    equal: [alertname, component]
  # A service that is down explains its own lag and errors.
  - source_matchers: ['alertname="ServiceDown"', 'severity="critical"']
    target_matchers: ['alertname!="ServiceDown"']
    equal: [component]

# Until these are given somewhere to send to, alerts show only at http://localhost:9093.
receivers:
  - name: page
    # pagerduty_configs:
    #   - routing_key_file: /etc/prometheus/pagerduty-key
  - name: ticket
    # webhook_configs:
    #   - url: https://chat.example.com/hooks/weir
