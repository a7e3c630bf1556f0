#!/bin/bash
# Install or upgrade Lunarian as a service on Raspberry Pi OS Bookworm or Trixie.
# It is safe to run again: the log is never touched, and the settings only as an option asks.
set -euo pipefail
umask 022

usage() {
    cat <<'TEXT'
Usage: sudo systemd/install.sh [OPTIONS]

  --access-point COUNTRY  Serve the page on the box's own Wi-Fi, named Lunarian. COUNTRY is a code
                          such as GB. It asks for one passphrase, for the Wi-Fi and for the page.
  --stick DEVICE          Keep backups on this USB stick, such as /dev/sda1. Nothing on it is erased.
  --panel CHIP            Turn on the panel, whose screen is an ssd1306 or an sh1106.
  --user NAME             The login that may use the service's log. Default: the one that ran sudo.
  --wheels DIR            Take Python packages from this folder alone, with no network.
  --root DIR              Install under this folder, and leave the running system alone.
  --skip-program          Leave /opt/lunarian as it is, and install only the rest.

Example:
  sudo systemd/install.sh --access-point GB --stick /dev/sda1
TEXT
}

fail() {
    echo "install.sh: $1" >&2
    exit "${2:-1}"
}

here=$(dirname "$(realpath "$0")")
root=${DESTDIR:-}
skipper=
wheels=
country=
stick=
panel=
skip_program=
needs_reboot=

read_options() {
    while (($#)); do
        case $1 in
            --user | --wheels | --root | --access-point | --stick | --panel)
                [[ -n ${2:-} ]] || fail "$1 needs a value." 2
                case $1 in
                    --user) skipper=$2 ;;
                    --wheels) wheels=$2 ;;
                    --root) root=$2 ;;
                    --access-point) country=${2^^} ;;
                    --stick) stick=$2 ;;
                    --panel) panel=${2,,} ;;
                esac
                shift
                ;;
            --skip-program) skip_program=yes ;;
            -h | --help) usage && exit ;;
            *) fail "There is no option $1; see --help." 2 ;;
        esac
        shift
    done
}

check_first() {
    if [[ -n $root ]]; then
        root=$(realpath -m "$root")
        root=${root%/}
    fi
    if [[ -z $root ]]; then
        ((EUID == 0)) || fail "Run this with sudo." 2
        skipper=${skipper:-${SUDO_USER:-}}
    fi
    if [[ -n $skipper ]] && ! cut -d: -f1 "$root/etc/passwd" 2>/dev/null | grep -xF -- "$skipper" >/dev/null; then
        fail "There is no login $skipper." 2
    fi
    [[ -z $wheels || -d $wheels ]] || fail "There is no folder $wheels." 2
    [[ $panel =~ ^(|ssd1306|sh1106)$ ]] || fail "--panel takes ssd1306 or sh1106." 2
    [[ -z $stick ]] || check_stick
    [[ -z $country ]] || ask_passphrase
    command -v systemd-sysusers >/dev/null || fail "This system has no systemd."
    if ! grep -sqE '^VERSION_CODENAME="?(bookworm|trixie)' "$root/etc/os-release"; then
        echo "Warning: this is written for Raspberry Pi OS Bookworm and Trixie, and this system is neither." >&2
    fi
}

check_stick() {
    stick_type=$(blkid --probe --output value --match-tag TYPE -- "$stick") || true
    stick_uuid=$(blkid --probe --output value --match-tag UUID -- "$stick") || true
    if [[ ! $stick_type =~ ^(ext[234]|vfat|exfat)$ || ! $stick_uuid =~ ^[0-9A-Fa-f-]+$ ]]; then
        fail "$stick has no ext4, FAT or exFAT file system. See lsblk --fs for the stick's name." 2
    fi
    if [[ -z $root ]] && findmnt --noheadings --output TARGET --source "$stick" | grep -vxF /mnt/lunarian >/dev/null; then
        fail "$stick is in use. If it is the stick, unmount it first; see lsblk --fs." 2
    fi
}

ask_passphrase() {
    [[ $country =~ ^[A-Z]{2}$ ]] || fail "--access-point takes a country's two letters, such as GB." 2
    [[ -n $root ]] || command -v nmcli >/dev/null || fail "An access point needs NetworkManager."
    local again LC_ALL=C
    read -rsp "Passphrase, for the Wi-Fi and the page: " passphrase || true
    again=$passphrase
    if [[ -t 0 ]]; then
        read -rsp $'\nOnce more: ' again
        echo
    fi
    [[ $passphrase == "$again" ]] || fail "The two passphrases differ." 2
    [[ $passphrase =~ ^[\ -~]{8,63}$ ]] || fail "Wi-Fi takes 8 to 63 plain letters, figures, spaces and signs." 2
}

# Each version gets a folder of its own, and the old one goes only when the new one runs.
install_program() {
    # lgpio comes from apt: it has no wheel for Trixie's Python, and pip would pick an empty one.
    if [[ -z $root ]]; then
        if ! python3 -c 'import ensurepip, importlib.util as u; assert u.find_spec("lgpio")' 2>/dev/null; then
            apt-get update
            apt-get install --yes python3-venv python3-lgpio
        fi
        apt-mark manual python3-lgpio &>/dev/null || true  # safe from an autoremove
    fi
    local link=$root/opt/lunarian old source_options=()
    [[ -z $wheels ]] || source_options=(--no-index --find-links "$(realpath "$wheels")")
    mkdir -p "$root/opt"
    venv=$(mktemp -d "$link-XXXXXX")
    build=$(mktemp -d)
    trap 'rm -rf "$build" "$venv"' EXIT
    chmod 755 "$venv"
    # Built from a copy, so that no file of root's is left in the checkout.
    cp -r "$here"/../{pyproject.toml,setup.py,README.md,LICENSE,daemon,drivers,engine} "$build"
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "${source_options[@]}" \
        --constraint "$here/constraints.txt" "$build"
    # Bytecode without docstrings, with which the page and the panel each take 5 MB less. They run without it too.
    "$venv/bin/python" -m compileall -qq -o 2 "$venv/lib" || true
    find /usr/lib/python3/dist-packages -maxdepth 1 \( -name 'lgpio.*' -o -name '_lgpio*' \) \
        -exec ln -s {} "$venv"/lib/python3*/site-packages \; 2>/dev/null || true
    "$venv/bin/lunarian" demo >/dev/null || fail "The new program does not run, so the old one is kept."
    sync --file-system "$venv"
    old=$(realpath "$link")
    [[ -L $link || ! -d $link ]] || mv "$link" "$link.old"
    ln -sfn "${venv##*/}" "$link"
    trap - EXIT
    [[ $old == "$link" ]] || rm -rf "$old"
    rm -rf "$build" "$link.old"
}

install_account() {
    mkdir -p "$root/etc/sysusers.d"
    cat >"$root/etc/sysusers.d/lunarian.conf" <<'TEXT'
u lunarian - "Lunarian" /var/lib/lunarian
g gpio
g i2c
g dialout
g input
TEXT
    systemd-sysusers --root="$root/" "$root/etc/sysusers.d/lunarian.conf"
    [[ -z $skipper ]] || systemd-sysusers --root="$root/" --inline "m $skipper lunarian"
    owner=$(awk -F: '$1 == "lunarian" {print $3 ":" $4}' "$root/etc/passwd")
    mkdir -p "$root/var/lib/lunarian"
    if ((EUID == 0)); then
        chown "$owner" "$root/var/lib/lunarian"
    fi
    chmod 2770 "$root/var/lib/lunarian"
}

install_files() {
    install -D -m 644 "$here/lunarian.service" "$root/etc/systemd/system/lunarian.service"
    [[ -e $root/etc/lunarian.toml ]] || install -m 644 "$here/lunarian.toml" "$root/etc/lunarian.toml"
    mkdir -p "$root/usr/local/bin" "$root/etc/modules-load.d" "$root/etc/udev/rules.d"
    ln -sfn /opt/lunarian/bin/lunarian "$root/usr/local/bin/lunarian"
    echo i2c-dev >"$root/etc/modules-load.d/lunarian.conf"
    echo 'SUBSYSTEM=="rtc", GROUP="lunarian", MODE="0640"' >"$root/etc/udev/rules.d/60-lunarian-rtc.rules"
    systemctl --root="$root/" --quiet enable lunarian.service
}

set_setting() {
    local file=$root/etc/lunarian.toml line="$1 = \"$2\""
    if grep -q "^ *$1 *=" "$file"; then
        sed -i "s|^ *$1 *=.*|$line|" "$file"
    else
        printf '\n%s\n' "$line" >>"$file"
    fi
}

# Pi radios are reported to fail on TKIP, SAE and protected management frames, which NetworkManager would
# offer (raspberrypi/linux issues 7247 and 3619). So this is WPA2 with CCMP alone.
make_access_point() {
    local program=$root/opt/lunarian/bin/lunarian run=()
    [[ -x $program ]] || program=lunarian
    [[ -n $root ]] || run=(runuser -u lunarian --)
    "${run[@]}" "$program" passphrase --data-dir "$root/var/lib/lunarian" <<<"$passphrase" >/dev/null
    set_setting listen 0.0.0.0:8767
    install -D -m 600 /dev/stdin "$root/etc/NetworkManager/system-connections/lunarian.nmconnection" <<TEXT
[connection]
id=lunarian
type=wifi
interface-name=wlan0
autoconnect-priority=100
autoconnect-retries=0

[wifi]
mode=ap
ssid=Lunarian
band=bg
channel=6
powersave=2

[wifi-security]
key-mgmt=wpa-psk
proto=rsn;
pairwise=ccmp;
group=ccmp;
pmf=1
psk=${passphrase//\\/\\\\}

[ipv4]
method=shared
address1=10.42.0.1/24

[ipv6]
method=disabled
TEXT
    install -D -m 644 /dev/stdin "$root/etc/modprobe.d/lunarian.conf" <<<"options cfg80211 ieee80211_regdom=$country"
    if [[ -z $root ]] && command -v raspi-config >/dev/null; then
        raspi-config nonint do_wifi_country "$country"  # which also unblocks the radio
    fi
    needs_reboot=yes  # starting it now would drop a login over Wi-Fi
}

# An automount comes back when the stick is replugged, which a plain mount does not.
mount_stick() {
    local folder=/mnt/lunarian options=nofail,noatime,x-systemd.automount,x-systemd.device-timeout=5
    [[ $stick_type == ext* ]] || options+=",uid=${owner%:*},gid=${owner#*:},umask=007"
    mkdir -p "$root$folder"
    touch "$root/etc/fstab"
    sed -i -e "\| $folder |d" -e '$a\' "$root/etc/fstab"
    echo "UUID=$stick_uuid $folder $stick_type $options 0 0" >>"$root/etc/fstab"
    set_setting backup_dir "$folder/backups"
    if [[ -z $root ]]; then
        systemctl daemon-reload
        systemctl stop mnt-lunarian.mount
        systemctl start mnt-lunarian.automount
        mkdir -p "$folder/backups"
        [[ $stick_type != ext* ]] || install -d -m 2770 -o lunarian -g lunarian "$folder/backups"
    fi
}

allow_power() {
    if [[ -z $root && ! -x /usr/lib/polkit-1/polkitd ]]; then
        apt-get install --yes polkitd || echo "Warning: without polkitd, the page cannot switch the box off." >&2
    fi
    install -D -m 644 "$here/lunarian.rules" "$root/etc/polkit-1/rules.d/60-lunarian.rules"
}

enable_i2c() {
    local config=$root/boot/firmware/config.txt
    if [[ ! -f $config ]]; then
        echo "Warning: there is no $config, so I2C has not been turned on." >&2
        return
    fi
    # The last word on the matter counts, outside the sections for particular models.
    if ! awk '/^\[/ {other = $1 !~ /^\[all\]/}
              !other && /^dtparam=.*i2c(_arm)?=/ {on = /i2c(_arm)?=on/}
              END {exit !on}' "$config"; then
        printf '\n[all]\n# For the clock of Lunarian\ndtparam=i2c_arm=on\n' >>"$config"
        needs_reboot=yes
    fi
    if grep -q '^dtoverlay=i2c-rtc' "$config"; then
        echo "Warning: dtoverlay=i2c-rtc in $config lets the system set the clock. Remove that line." >&2
    fi
}

start_service() {
    systemctl daemon-reload
    udevadm control --reload && udevadm trigger --subsystem-match=rtc
    modprobe i2c-dev && [[ -e /dev/i2c-1 ]] || needs_reboot=yes
    systemctl restart --no-block lunarian.service
}

read_options "$@"
check_first
[[ -n $skip_program ]] || install_program
install_account
install_files
allow_power
enable_i2c
[[ -z $country ]] || make_access_point
[[ -z $stick ]] || mount_stick
[[ -z $panel ]] || set_setting panel "$panel"
[[ -n $root ]] || start_service

echo "Lunarian is installed. Its settings are in $root/etc/lunarian.toml."
if [[ -n $needs_reboot ]]; then
    echo "Reboot, then run: lunarian doctor"
else
    echo "Log out and in again, then run: lunarian doctor"
fi
[[ -z $country ]] || echo "After that, join the Wi-Fi named Lunarian and open http://10.42.0.1:8767/"
[[ -n $skipper ]] || echo "To let a login use the log: sudo adduser NAME lunarian"
