display_information:
  name: umiwatch
  description: JMA's marine warnings. It supplements NAVTEX and SafetyNET, and does not replace them.
features:
  bot_user:
    display_name: umiwatch
  slash_commands:
    - command: /umiwatch
      description: Marine warnings and forecasts
      usage_hint: now | forecast | typhoon | map | voyage | fleet | ok | subscribe | unsubscribe | settings | help
      should_escape: false
  # For route files, uncomment these lines and files:read below.
  # shortcuts:
  #   - {name: Set as voyage, type: message, callback_id: voyage, description: Watch the route in this file}
oauth_config:
  scopes:
    bot:
      - chat:write     # alerts
      - commands       # /umiwatch
      - files:write    # charts
      - channels:read  # doctor: whether the bot is in a channel
      - groups:read    # the same, for a private one
      # - files:read   # route files
settings:
  interactivity:
    is_enabled: true  # buttons
  socket_mode_enabled: true
  token_rotation_enabled: false
