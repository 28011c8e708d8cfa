import "uplot/dist/uPlot.min.css";
import "./theme.css";
import "./layout.css";
import "./drawings.css";
import "./map.css";
import "./grid.css";
import { render } from "preact";
import { App } from "./app.tsx";

render(<App />, document.body);
