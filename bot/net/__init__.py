"""What every outgoing connection shares: the HTTP session, proxies and certificates. Also AIS's sockets."""
