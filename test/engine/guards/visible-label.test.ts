import { expect, test } from "vitest";
import { elementOf } from "./who.ts";

const labelIn = (jsx, before = "") => elementOf({ "Page.tsx": `${before}\nexport const Page = (props) => (${jsx});` }).label;

test.each([
  ["<$0button><TrashIcon /> Delete\n  webhook</button>", "Delete webhook"],
  ['<$0button title="For good">Delete <b>all</b></button>', "Delete all"],
  ["<$0a>Terms &amp; prices</a>", "Terms & prices"],
  ['<$0Button text="Invite" />', "Invite"],
  ['<$0button aria-label="Close"><svg><title>x</title></svg></button>', "Close"],
  ['<$0button title="Remove"><i className="material-icons">delete</i></button>', "Remove"],
  ['<$0button>{props.busy ? "Saving" : "Save"}</button>', "Save"],
  ['<$0button>{!props.busy ? "Save" : "Saving"}</button>', "Save"],
  ['<$0button>{props.busy ? "Publish" : "Publishing..."}</button>', "Publish"],
  ['<$0button>{props.isArchived ? "Unarchive" : "Archive"} link</button>', "Archive / Unarchive link"],
  ['<$0Item label={props.isMe ? "Leave" : props.isInvite ? "Revoke" : "Remove"} />', "Remove / Revoke / Leave"],
  ['<$0button>Delete {props.one ? "link" : "links"}</button>', "Delete link"],
  ['<$0button>{props.on ? t("a.stop") : t("a.start")}</button>', "a.start / a.stop"],
  ["<$0button>Remove {props.name}</button>", "Remove …"],
  ["<$0button>Export ({props.count})</button>", "Export"],
  ["<$0button>{props.name}</button>", undefined],
  ['["One", "Two"].map((name) => <$0button>{name}</button>)', undefined],
  ['<$0button>Save <span className="hint">Ctrl+S</span></button>', "Save"],
  ['<$0input type="submit" value="Send" />', "Send"],
  ['<$0input placeholder="Search" />', "Search"],
  ["<label>Plan <$0select><option>Free</option></select></label>", "Plan"],
  ['<div><label htmlFor="a">Name</label><$0input id="a" placeholder="Ada" /></div>', "Name"],
  ['<div><label>Company</label><div><$0input placeholder="Acme" /></div></div>', "Company"],
  ["<$0button>Move {props.count} {props.kind}</button>", "Move …"],
  ['<Tooltip content="Archive"><span><$0button><BoxIcon /></button></span></Tooltip>', "Archive"],
  ["<Tooltip><TooltipTrigger><$0Button /></TooltipTrigger><TooltipContent>Copy</TooltipContent></Tooltip>", "Copy"],
  ['<$0Card title="Danger zone"><p>Careful.</p></Card>', "Danger zone"],
  ["<$0section><div><h2>Keys</h2><p>Secret.</p></div><button>New</button></section>", "Keys"],
  ["<$0div><hr /><Button>Only</Button></div>", "Only"],
  ["<$0div><Button>One</Button><Button>Other</Button></div>", undefined],
  ['<$0button>{t("hooks.delete")}</button>', "hooks.delete"],
  ['<$0button title="Delete">{t("hooks.delete")}</button>', "Delete"],
  ['<$0button>{t("hooks.delete", "Delete it")}</button>', "Delete it"],
  ['<$0button>{intl.formatMessage({ id: "a.b", defaultMessage: "Send" })}</button>', "Send"],
  ['<$0button><FormattedMessage id="hooks.add" /></button>', "hooks.add"],
  ["<$0button><Trans>Add one</Trans></button>", "Add one"],
  ["<$0button>{t`Add one`}</button>", "Add one"],
  ["<$0button>{m.add_hook()}</button>", "add_hook"],
  ['<$0button>{format("yyyy")}</button>', undefined],
  [`<$0p>${"word ".repeat(30)}</p>`, `${"word ".repeat(12).trim()}…`],
])("%s is %s", (jsx, label) => expect(labelIn(jsx)).toBe(label));

test("a constant is read", () => {
  expect(labelIn("<$0button>{TEXTS.add}</button>", 'const TEXTS = { add: "Add" };')).toBe("Add");
});

test("the app's own component is called what it shows", () => {
  const own = 'const Remove = ({ what, soft }) => <button>{soft ? "Archive" : "Delete"} {what}</button>;';
  expect(labelIn('<$0Remove what="key" soft />', own)).toBe("Archive key");
});

test("a Vue template is read alike", () => {
  const vue = (markup) => elementOf({ "Page.vue": `<template>${markup}</template>` }).label;
  expect(vue(`<$0b-button>{{ $t("lists.new") }}</b-button>`)).toBe("lists.new");
  expect(vue(`<$0a href="#"><b-tooltip :label="$t('lists.edit')"><b-icon icon="pencil" /></b-tooltip></a>`)).toBe("lists.edit");
  expect(vue(`<$0v-btn><v-icon>mdi-plus</v-icon> Add</v-btn>`)).toBe("Add");
});
