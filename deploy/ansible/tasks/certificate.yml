# Gives the host a certificate for "kind" (node or client), which belongs to "holder".
- name: Issue the certificate
  ansible.builtin.command:
    argv: ["{{ coaresfs_command }}", certs, "{{ kind }}", "{{ coaresfs_authority }}", "{{ kind }}-{{ inventory_hostname }}"]
    creates: "{{ coaresfs_authority }}/{{ kind }}-{{ inventory_hostname }}"
  delegate_to: localhost
  become: false

- name: Make the certificate's directory
  ansible.builtin.file:
    path: /etc/coaresfs/{{ kind }}-tls
    state: directory
    owner: "{{ holder }}"
    group: "{{ holder }}"
    mode: "0700"

- name: Copy the certificate
  ansible.builtin.copy:
    src: "{{ coaresfs_authority }}/{{ kind }}-{{ inventory_hostname }}/{{ item }}"
    dest: /etc/coaresfs/{{ kind }}-tls/{{ item }}
    owner: "{{ holder }}"
    group: "{{ holder }}"
    mode: "0600"
  loop: [ca.pem, cert.pem, key.pem]
  diff: false
  register: coaresfs_certificate
