# Three nodes with TLS and one mount, on one machine.
#   docker compose up -d --build
#   docker compose exec mount sh -c 'echo hello >/mnt/hello'
name: coaresfs

x-image: &image
  image: localhost/coaresfs
  pull_policy: never

x-node: &node
  <<: *image
  restart: unless-stopped
  stop_grace_period: 100s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    certs: {condition: service_completed_successfully}
  healthcheck:
    test: [CMD, coaresfs, admin, --socket, /var/lib/coaresfs, status]
    interval: 15s
    start_period: 60s

services:
  # Each container gets its own certificate, and only this one sees the authority's key.
  certs:
    <<: *image
    build: {context: ../.., dockerfile: deploy/container/Containerfile}
    pull_policy: build
    user: root
    network_mode: none
    entrypoint: [sh, -ec]
    command:
      - |
        [ -e /authority/ca/ca-key.pem ] || coaresfs certs init /authority/ca
        for order in node:node1 node:node2 node:node3 client:mount; do
          name=$${order#*:}
          [ -e /authority/ca/$$name ] || coaresfs certs $${order%:*} /authority/ca $$name
          install -o coaresfs -m 600 /authority/ca/$$name/*.pem /tls/$$name/
        done
    volumes:
      - authority:/authority
      - node1-tls:/tls/node1
      - node2-tls:/tls/node2
      - node3-tls:/tls/node3
      - mount-tls:/tls/mount

  node1:
    <<: *node
    hostname: node1
    volumes: ["node1:/var/lib/coaresfs", "node1-tls:/etc/coaresfs/node-tls:ro"]
  node2:
    <<: *node
    hostname: node2
    volumes: ["node2:/var/lib/coaresfs", "node2-tls:/etc/coaresfs/node-tls:ro"]
  node3:
    <<: *node
    hostname: node3
    volumes: ["node3:/var/lib/coaresfs", "node3-tls:/etc/coaresfs/node-tls:ro"]

  init:
    <<: *image
    network_mode: none
    entrypoint: [sh, -ec]
    command:
      - |
        status=$$(coaresfs admin --socket /var/lib/coaresfs status --json)
        case $$status in
          *'"members"'*) ;;
          *) coaresfs admin --socket /var/lib/coaresfs init --nodes node1,node2,node3 --scheme replica:3 ;;
        esac
    volumes: ["node1:/var/lib/coaresfs"]
    depends_on:
      node1: {condition: service_healthy}
      node2: {condition: service_healthy}
      node3: {condition: service_healthy}

  mount:
    <<: *image
    user: root
    command: [mount, "node1,node2,node3", /mnt, --config, /etc/coaresfs/mount.conf, -o, allow_other]
    restart: unless-stopped
    stop_grace_period: 100s
    devices: [/dev/fuse]
    cap_add: [SYS_ADMIN]
    security_opt: ["apparmor:unconfined"]
    volumes: ["mount-tls:/etc/coaresfs/client-tls:ro"]
    depends_on:
      init: {condition: service_completed_successfully}

volumes:
  authority:
  node1:
  node2:
  node3:
  node1-tls:
  node2-tls:
  node3-tls:
  mount-tls:
