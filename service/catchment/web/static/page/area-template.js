// The template that lists the postcodes of an area.

import { request } from "../api/client.js";
import { perform } from "../shell/activity.js";
import { t } from "../text/catalogue.js";
import { byId, saveFile, select } from "../ui/dom.js";

select("#area .fields", HTMLFormElement).onsubmit = (event) => {
  event.preventDefault();
  byId("area", HTMLDialogElement).close();
  const area = byId("area-value", HTMLInputElement).value;
  perform(async () => saveFile(await request(`template?${new URLSearchParams({ area })}`), t("file.template")));
};
