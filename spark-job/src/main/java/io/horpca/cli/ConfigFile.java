package io.horpca.cli;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code --config}: a properties file of options, which those on the command line override. */
final class ConfigFile {
  private static final String OPTION = "--config";

  // Declared for the parser and the help. By the time of parsing, expand has read the file.
  @Option(
      names = OPTION,
      paramLabel = "FILE",
      description =
          "A local file with an option on each line, such as 'model = singleton' or 'overwrite ="
              + " true'. The command line wins.")
  @Nullable Path file;

  /** Returns the arguments, with the file's other options after the command's name. */
  static List<String> expand(CommandLine root, List<String> args) {
    CommandLine command = args.isEmpty() ? null : root.getSubcommands().get(args.get(0));
    String file = fileIn(args);
    if (command == null || file == null) {
      return args;
    }
    Properties settings = read(file);
    List<String> expanded = new ArrayList<>(args);
    for (String name : new TreeSet<>(settings.stringPropertyNames())) {
      String option = "--" + name;
      if (!takes(command.getCommandSpec(), option)) {
        // A job file can be inspected as it is, though inspect writes nothing.
        require(
            root.getSubcommands().values().stream()
                .anyMatch(other -> takes(other.getCommandSpec(), option)),
            "%s sets '%s', which is no option. Use the names of --help, without the dashes.",
            file,
            name);
        require(
            command.getCommandName().equals(InspectCommand.NAME),
            "%s sets '%s', which %s cannot use; remove it.",
            file,
            name,
            command.getCommandName());
      } else if (args.stream().noneMatch(arg -> (arg + "=").startsWith(option + "="))) {
        expanded.add(1, option + "=" + settings.getProperty(name).strip());
      }
    }
    return expanded;
  }

  private static boolean takes(CommandSpec command, String option) {
    return command.optionsMap().containsKey(option) && !option.equals(OPTION);
  }

  private static @Nullable String fileIn(List<String> args) {
    for (int i = 0; i < args.size(); i++) {
      if (args.get(i).startsWith(OPTION + "=")) {
        return args.get(i).substring(OPTION.length() + 1);
      }
      if (args.get(i).equals(OPTION) && i + 1 < args.size()) {
        return args.get(i + 1);
      }
    }
    return null;
  }

  private static Properties read(String file) {
    try {
      Properties settings = new Properties();
      settings.load(new StringReader(Files.readString(Path.of(file)).replace("\uFEFF", "")));
      return settings;
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "Cannot read --config %s (%s); name a UTF-8 properties file on the driver's disk."
              .formatted(file, e.getClass().getSimpleName()),
          e);
    }
  }
}
