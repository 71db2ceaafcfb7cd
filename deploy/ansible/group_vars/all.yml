# Defaults. Override them with -e, or in the inventory for a host or one of the two groups.

# On the machine that runs Ansible.
coaresfs_deb: "{{ query('fileglob', playbook_dir + '/../../cli/target/coaresfs_*_all.deb') | sort | last }}"
coaresfs_command: "{{ playbook_dir }}/../../coaresfs"
coaresfs_authority: "{{ lookup('env', 'HOME') }}/coaresfs-ca"

# Whether to run apt-get update before a new package is installed.
coaresfs_refresh_lists: true

# Where other hosts reach a node. Write an IPv6 address in brackets.
coaresfs_host: "{{ inventory_hostname }}"
coaresfs_port: 7000
coaresfs_listen: 0.0.0.0
# For a new volume only.
coaresfs_scheme: replica:3

coaresfs_directory: /
coaresfs_mount_point: /mnt/shared
coaresfs_mount_options: allow_other

# More keys for node.conf and mount.conf, as in {background-rate: 50M}.
coaresfs_node_settings: {}
coaresfs_mount_settings: {}
