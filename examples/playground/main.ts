import { setUpDrawing } from "./draw_panel.ts";
import { setUpEditing } from "./edit_panel.ts";
import { setUpPhotos } from "./photo_panel.ts";

setUpPhotos();
setUpEditing();
setUpDrawing();
