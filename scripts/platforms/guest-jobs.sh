#!/bin/sh
# In the guest: reads the name of a job from the line to the host, runs its script, and answers with its exit code.
exec 3<>/dev/tty7
stty raw -echo <&3
echo "@ended boot 0" >&3
while read -r job <&3; do
  {
    sh "/mnt/$job.job" </dev/null
    printf '@ended %s %s\n' "$job" $? >&3
  } &
done
exit 1
