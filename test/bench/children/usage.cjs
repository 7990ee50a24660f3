// Loaded into a measured process. At its end, writes the CPU time of all its threads, and its peak memory, to descriptor 3.
const fs = process.getBuiltinModule("fs");

function peakKilobytes() {
  // On Linux, maxRSS starts at the size of the process that forked this one.
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]);
}

// Worker threads load this too, and have no chdir.
if (!process.chdir.disabled) {
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    fs.writeSync(3, JSON.stringify({ cpu: (user + system) / 1000, memory: peakKilobytes() * 1024 }));
  });
}
