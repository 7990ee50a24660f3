import { applyEdits, editsByFile } from "../../base/edits.ts";
import type { Host } from "../../files/host.ts";
import { type Edit, InputError } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { openWorkspace } from "../workspace.ts";

/** A project as it would be after some edits, so that an edit can be tried before it is offered. */
export function preview({ files, configFile }: Project, edits: Edit[]): Project {
  const edited = new Map([...editsByFile(edits)].map(([file, own]) => [file, applyEdits(files.text(file), own)]));
  const host: Host = {
    read(file) {
      const content = edited.get(file) ?? files.content(file);
      if (content instanceof InputError) throw content;
      return content;
    },
    list: (folder) => new Map(files.list(folder)),
    stamp: () => "",
  };
  return openWorkspace({ host }).project(configFile);
}
