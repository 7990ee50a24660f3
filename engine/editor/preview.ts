import { applyEdits, editsByFile } from "../edits.ts";
import type { Host } from "../files/host.ts";
import { type Edit, InputError } from "../place.ts";
import type { Project } from "../project.ts";
import { Workspace } from "../workspace.ts";

/** A project as it would be after some edits, so that an edit can be tried before it is offered. */
export function preview({ files, configFile }: Project, edits: Edit[]): Project {
  const edited = new Map([...editsByFile(edits)].map(([file, own]) => [file, applyEdits(files.text(file), own)]));
  const host: Host = {
    read(file) {
      const content = edited.get(file) ?? files.content(file);
      if (content instanceof InputError) throw content;
      return content;
    },
    list: (folder) => files.list(folder),
    stamp: () => "",
  };
  return new Workspace({ host }).project(configFile);
}
