# A host may be in both groups. group_vars/all.yml lists the variables.
all:
  vars:
    ansible_user: root  # or a user who may sudo
coaresfs_nodes:
  hosts:
    node1:
    node2:
    node3:
coaresfs_mounts:
  hosts:
    app1:
    app2:
