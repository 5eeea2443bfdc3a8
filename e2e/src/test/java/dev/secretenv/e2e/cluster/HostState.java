package dev.secretenv.e2e.cluster;

import dev.secretenv.e2e.host.Command;
import java.io.IOException;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a kubelet or a container runtime would change on a machine that it had to itself. */
record HostState(
        Map<String, String> settings,
        List<String> mounts,
        List<String> interfaces,
        List<String> directories,
        List<String> cgroups) {

    private static final List<String> SETTINGS = List.of(
            "kernel/panic",
            "kernel/panic_on_oops",
            "vm/overcommit_memory",
            "vm/panic_on_oom",
            "kernel/keys/root_maxkeys",
            "kernel/keys/root_maxbytes",
            "kernel/hostname",
            "net/ipv4/ip_forward");

    static HostState read(String clusterName) throws IOException {
        var settings = new TreeMap<String, String>();
        for (String setting : SETTINGS) {
            // By line: a file in /proc/sys answers only its first read, and readString's first read is one byte.
            settings.put(setting, String.join("\n", Files.readAllLines(Path.of("/proc/sys", setting))));
        }
        return new HostState(
                settings,
                Files.readAllLines(Path.of("/proc/self/mountinfo")),
                NetworkInterface.networkInterfaces()
                        .map(Object::toString)
                        .sorted()
                        .toList(),
                Stream.of(
                                "/etc/cni",
                                "/opt/containerd",
                                "/run/containerd",
                                "/run/netns",
                                "/usr/libexec/kubernetes",
                                "/var/lib/cni",
                                "/var/lib/containerd",
                                "/var/lib/kubelet",
                                "/var/log/pods")
                        .filter(path -> Files.exists(Path.of(path)))
                        .toList(),
                cgroups(clusterName));
    }

    /** This cluster's, and any of Kubernetes' making that is in no cluster's. The machine's others come and go. */
    private static List<String> cgroups(String clusterName) throws IOException {
        return Command.of("find", "/sys/fs/cgroup", "-type", "d")
                .attempt()
                .out()
                .lines()
                .filter(path -> path.contains("/" + clusterName)
                        || (path.matches(".*/(kubepods|kubelet|k8s\\.io|podruntime).*")
                                && !path.contains("/secretenv-")))
                .sorted()
                .toList();
    }
}
