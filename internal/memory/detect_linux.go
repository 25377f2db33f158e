package memory

import "os"

func (l *limit) detect(used usage) { procfs{os.DirFS("/")}.lowerLimit(l, used) }
