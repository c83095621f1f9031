"""LLVM through llvmlite's public Python layer, for the releases and systems that `direct` does not know."""

from llvmlite import binding


def prepare() -> None:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    binding.check_jit_execution()


class Engine:
    def __init__(self, level: int) -> None:
        self._machine = binding.Target.from_default_triple().create_target_machine(opt=level, jit=True)
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), self._machine)

    def add(self, source: str, *, runs_passes: bool) -> None:
        module = binding.parse_assembly(source)
        module.verify()
        if runs_passes:
            builder = binding.create_pass_builder(self._machine, binding.create_pipeline_tuning_options(speed_level=1))
            builder.getModulePassManager().run(module, builder)
        self._engine.add_module(module)
        self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_function_address(name))
