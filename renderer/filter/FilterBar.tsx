import './filter.css';
import { FilterBox } from './FilterBox.tsx';

export function FilterBar() {
  return (
    <div className="toolbar filter-bar" role="search" aria-label="Rows">
      <FilterBox />
    </div>
  );
}
