# Firefox draws WebGL 1 and 2 on Patina. It runs in a network namespace of its own, so it cannot call home.
. "$(dirname "$0")/../support/script.sh"
cat >"$scratch/user.js" <<'END'
user_pref("webgl.sanitize-unmasked-renderer", false);
user_pref("browser.dom.window.dump.enabled", true);
END
HOME=$scratch DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled: LD_LIBRARY_PATH=$lib \
    unshare --net --map-current-user firefox-esr --no-remote --profile "$scratch" "file://$PWD/browser/webgl.html" \
    >"$scratch/output" 2>&1 &
firefox=$!
for _ in $(seq 120); do
    grep -q '^webgl2:' "$scratch/output" || sleep 1
done
kill $firefox
wait $firefox || true
prints '^webgl: drawn by Patina' cat "$scratch/output"
prints '^webgl2: drawn by Patina' cat "$scratch/output"
