# Installs a volume with TLS on Debian hosts, and mounts it. A second run changes nothing.
#   ansible-playbook -i inventory.yml site.yml
- name: Install CoaresFS
  hosts: coaresfs_nodes:coaresfs_mounts
  become: true
  gather_facts: false
  any_errors_fatal: true
  tasks:
    - name: Look for the authority
      ansible.builtin.stat:
        path: "{{ coaresfs_authority }}/ca-key.pem"
      delegate_to: localhost
      become: false
      run_once: true
      register: coaresfs_authority_key

    # Certificates of a second authority would lock this host out of its own volume.
    - name: Look for certificates from an authority that is not here
      ansible.builtin.stat:
        path: /etc/coaresfs/{{ item }}-tls
      loop: [node, client]
      register: coaresfs_strangers

    - name: Refuse to replace them
      ansible.builtin.fail:
        msg: This host has certificates, but {{ coaresfs_authority }} holds no authority; set coaresfs_authority to the volume's
      when:
        - not coaresfs_authority_key.stat.exists
        - coaresfs_strangers.results | map(attribute='stat.exists') is any

    - name: Create the authority
      ansible.builtin.command:
        argv: ["{{ coaresfs_command }}", certs, init, "{{ coaresfs_authority }}"]
        creates: "{{ coaresfs_authority }}/ca-key.pem"
      delegate_to: localhost
      become: false
      run_once: true

    - name: Copy the package
      ansible.builtin.copy:
        src: "{{ coaresfs_deb }}"
        dest: /var/cache/coaresfs.deb
        mode: "0644"
      register: coaresfs_copy

    - name: Refresh the package lists
      ansible.builtin.apt:
        update_cache: true
        cache_valid_time: 3600
      when: coaresfs_copy is changed and coaresfs_refresh_lists | bool

    - name: Install the package
      ansible.builtin.apt:
        deb: /var/cache/coaresfs.deb
      register: coaresfs_package

    - name: Note the address
      ansible.builtin.set_fact:
        coaresfs_address: "{{ coaresfs_host }}:{{ coaresfs_port }}"

- name: Run the nodes, restarting one at a time
  hosts: coaresfs_nodes
  become: true
  gather_facts: false
  any_errors_fatal: true
  serial: 1
  tasks:
    - name: Give the node a certificate
      ansible.builtin.import_tasks: tasks/certificate.yml
      vars: {kind: node, holder: coaresfs}

    - name: Write node.conf
      ansible.builtin.template:
        src: node.conf.j2
        dest: /etc/coaresfs/node.conf
        mode: "0644"
      register: coaresfs_settings

    - name: Note whether it needs a restart
      ansible.builtin.set_fact:
        coaresfs_stale: "{{ coaresfs_package is changed or coaresfs_certificate is changed or coaresfs_settings is changed }}"

    - name: Start the node
      ansible.builtin.systemd:
        name: coaresfs-node
        enabled: true
        state: "{{ 'restarted' if coaresfs_stale else 'started' }}"

    - name: Wait for the node
      ansible.builtin.command: coaresfs admin --socket /var/lib/coaresfs status --json
      register: coaresfs_status
      until: coaresfs_status.rc == 0
      retries: 30
      delay: 2
      changed_when: false
      check_mode: false

    - name: Note whether it is in a volume
      ansible.builtin.set_fact:
        coaresfs_joined: "{{ (coaresfs_status.stdout | from_json).get('volume') is mapping }}"

    - name: Let it catch up before the next one stops
      ansible.builtin.command: coaresfs admin --socket /var/lib/coaresfs repair
      when: coaresfs_stale and coaresfs_joined
      changed_when: true

- name: Create the volume
  hosts: coaresfs_nodes[0]
  become: true
  gather_facts: false
  any_errors_fatal: true
  vars:
    outside: "{{ groups.coaresfs_nodes | map('extract', hostvars) | rejectattr('coaresfs_joined') | map(attribute='coaresfs_address') | list }}"
  tasks:
    - name: Initialise nodes that are all new
      ansible.builtin.command:
        argv: [coaresfs, admin, --socket, /var/lib/coaresfs, init, --nodes, "{{ outside | join(',') }}", --scheme, "{{ coaresfs_scheme }}"]
      when: outside | length == groups.coaresfs_nodes | length
      changed_when: true

    - name: Leave a change of members to the administrator
      ansible.builtin.debug:
        msg: "On a member, run: coaresfs admin --socket /var/lib/coaresfs reconfigure --add {{ outside | join(',') }}"
      when: 0 < outside | length < groups.coaresfs_nodes | length

- name: Mount the volume
  hosts: coaresfs_mounts
  become: true
  gather_facts: false
  vars:
    seeds: "{{ groups.coaresfs_nodes | map('extract', hostvars, 'coaresfs_address') | join(',') }}"
  tasks:
    - name: Give the mount a certificate
      ansible.builtin.import_tasks: tasks/certificate.yml
      vars: {kind: client, holder: root}

    - name: Write mount.conf
      ansible.builtin.template:
        src: mount.conf.j2
        dest: /etc/coaresfs/mount.conf
        mode: "0644"

    - name: Add the fstab line
      ansible.builtin.lineinfile:
        path: /etc/fstab
        regexp: '^[^#\s]+\s+{{ coaresfs_mount_point | regex_escape }}\s+coaresfs\s'
        line: "{{ seeds }}:{{ coaresfs_directory }} {{ coaresfs_mount_point }} coaresfs _netdev,nofail,config=/etc/coaresfs/mount.conf,{{ coaresfs_mount_options }} 0 0"
      register: coaresfs_fstab

    - name: Name the mount's unit
      ansible.builtin.command:
        argv: [systemd-escape, --path, --suffix=mount, "{{ coaresfs_mount_point }}"]
      register: coaresfs_unit
      changed_when: false
      check_mode: false

    # A mount in use is never restarted: new settings and releases count from its next mount.
    - name: Mount it
      ansible.builtin.systemd:
        name: "{{ coaresfs_unit.stdout }}"
        state: started
        daemon_reload: "{{ coaresfs_fstab is changed }}"
