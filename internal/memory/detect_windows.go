package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32                  = windows.NewLazySystemDLL("kernel32.dll")
	globalMemoryStatusEx      = kernel32.NewProc("GlobalMemoryStatusEx")
	queryInformationJobObject = kernel32.NewProc("QueryInformationJobObject")
)

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, load                     uint32
	totalPhysical, availablePhysical uint64
	totalCommit, availableCommit     uint64
	_                                [3]uint64
}

func (l *limit) detect(used usage) {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	if ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status))); ok != 0 {
		l.lower(int64(status.totalPhysical), "the physical memory")
		l.lower(int64(status.availableCommit)+used.inUse, "what Windows can still commit")
	}
	job := new(windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION)
	if ok, _, _ := queryInformationJobObject.Call(0, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(job)), unsafe.Sizeof(*job), 0); ok == 0 {
		return
	}
	if job.BasicLimitInformation.LimitFlags&windows.JOB_OBJECT_LIMIT_PROCESS_MEMORY != 0 {
		l.lower(int64(job.ProcessMemoryLimit), "the job's limit")
	}
	if job.BasicLimitInformation.LimitFlags&windows.JOB_OBJECT_LIMIT_JOB_MEMORY != 0 {
		l.lower(int64(job.JobMemoryLimit), "the job's limit")
	}
}
