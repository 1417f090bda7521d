package io.horpca.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    header = "Print a script that completes commands and options in bash and zsh.",
    description = "Load it with:  source <(./submit.sh completion)")
final class CompletionCommand implements Runnable {
  private final Session session;

  CompletionCommand(Session session) {
    this.session = session;
  }

  @Override
  public void run() {
    session.out().println(AutoComplete.bash("horpca", Main.commandLine(session)));
    session.out().println("complete -F _complete_horpca -o default submit.sh ./submit.sh");
  }
}
